# Copy .env.example to .env, fill it in, and run: docker compose up -d --build
name: fmea

services:
  web:
    build: .
    restart: unless-stopped
    init: true
    stop_grace_period: 40s
    depends_on:
      db:
        condition: service_healthy
    env_file: .env
    environment:
      DATABASE_URL: postgresql://fmea@db:5432/fmea
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    ports:
      - "${WEB_ADDRESS:-127.0.0.1:8000}:8000"
    logging: &rotated
      driver: local

  db:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: fmea
      POSTGRES_DB: fmea
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which the server that only sets the database up does not listen on.
      test: ["CMD", "pg_isready", "-h", "127.0.0.1", "-U", "fmea"]
      interval: 5s
      retries: 20
    logging: *rotated

  caddy:
    image: caddy:2
    profiles: [https]
    restart: unless-stopped
    environment:
      FMEA_ALLOWED_HOSTS: ${FMEA_ALLOWED_HOSTS:-localhost}
      WEB_SERVERS: web:8000
    ports:
      - "80:80"
      - "443:443"
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      - certificates:/data
    logging: *rotated

volumes:
  database:
  certificates:
