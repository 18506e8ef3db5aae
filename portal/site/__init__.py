"""What spans the apps: the front door, health, serving and backup."""
