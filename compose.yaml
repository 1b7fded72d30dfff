# Latchkey on PostgreSQL and Redis, with Mailpit to catch its mail, on one machine.
#
#   echo "APP_SECRET=$(openssl rand -hex 32)" >> .env
#   echo "DATABASE_PASSWORD=$(openssl rand -hex 16)" >> .env
#   echo "SUPERUSER_PASSWORD=$(openssl rand -hex 16)" >> .env
#   docker compose up
#
# The server is at http://localhost:8080 and its mail at http://localhost:8025.

services:
  latchkey:
    build: .
    ports: ["127.0.0.1:8080:8080"]
    environment:
      LATCHKEY_APP_SECRET: ${APP_SECRET:?see the top of compose.yaml}
      LATCHKEY_DATABASE_URL: postgres://latchkey:${DATABASE_PASSWORD:?see the top of compose.yaml}@postgres/latchkey?sslmode=disable
      LATCHKEY_REDIS_URL: redis://redis:6379
      LATCHKEY_MAILER_HOST: mailpit
      LATCHKEY_MAILER_PORT: "1025"
      LATCHKEY_MAILER_TLS: none
      LATCHKEY_MAILER_FROM: no-reply@example.com
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_started}
      mailpit: {condition: service_started}
    stop_grace_period: 35s
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_PASSWORD: ${SUPERUSER_PASSWORD:?see the top of compose.yaml}
    configs:
      - {source: ordinary_role, target: /docker-entrypoint-initdb.d/latchkey.sql}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, which is not open until the first start's set-up is done.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, postgres]
      interval: 2s
      retries: 30
    restart: unless-stopped

  redis:
    image: redis:7
    command: [redis-server, --save, "", --appendonly, "no"]
    restart: unless-stopped

  mailpit:
    image: axllent/mailpit
    ports: ["127.0.0.1:8025:8025"]
    restart: unless-stopped

configs:
  # The image's own user is a superuser, to which row-level security does not apply.
  ordinary_role:
    content: |
      CREATE ROLE latchkey LOGIN PASSWORD '${DATABASE_PASSWORD}';
      CREATE DATABASE latchkey OWNER latchkey;

volumes:
  postgres:
