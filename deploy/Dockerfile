# Build from the repository's root: docker build -f deploy/Dockerfile -t sluice .
FROM python:3.11-slim-bookworm

# The client is for backup and restore. It must be no older than the PostgreSQL server.
RUN apt-get update \
    && apt-get install -y --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system sluice \
    && install -d -o sluice -m 700 /var/lib/sluice

COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src && rm -r /src

ENV SLUICE_PRODUCTION=true SLUICE_DATA_DIR=/var/lib/sluice
USER sluice
WORKDIR /var/lib/sluice
EXPOSE 8000
CMD ["sluice", "serve", "--host", "0.0.0.0", "--processes", "2"]
