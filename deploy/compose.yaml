# Copy sluice.env.example to .env in this directory, fill it in, then: docker compose up -d --build
name: sluice

x-sluice: &sluice
  build: {context: .., dockerfile: deploy/Dockerfile}
  env_file: .env
  environment:
    DATABASE_URL: postgres://sluice:${POSTGRES_PASSWORD:?}@postgres/sluice
    REDIS_URL: redis://redis/0
  volumes: [data:/var/lib/sluice]
  restart: unless-stopped
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  proxy:
    image: caddy:2
    environment:
      SLUICE_HOST: ${SLUICE_ALLOWED_HOSTS:?}
      SLUICE_UPSTREAM: web:8000
    ports: ["80:80", "443:443"]
    volumes: [./Caddyfile:/etc/caddy/Caddyfile:ro, certificates:/data]
    restart: unless-stopped

  web:
    <<: *sluice
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/database/')"]

  worker:
    <<: *sluice
    command: celery -A portal worker --concurrency 4 --without-gossip --without-mingle --without-heartbeat
    stop_grace_period: 1m

  beat:
    <<: *sluice
    command: celery -A portal beat

  migrate:
    <<: *sluice
    command: sluice migrate
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: sluice
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    shm_size: 1gb
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck: {test: [CMD, pg_isready, -h, 127.0.0.1, -U, sluice], interval: 5s}
    restart: unless-stopped

  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped

volumes:
  certificates:
  data:
  postgres:
