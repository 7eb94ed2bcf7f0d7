# One server, PostgreSQL and Redis on one machine. docs/operations.md has the steps, and what goes into ops/.env.
name: countersign

x-countersign: &countersign
  image: countersign
  pull_policy: never
  read_only: true
  # Zstandard's native library is loaded from there.
  tmpfs: ["/tmp:exec,mode=1777"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  db:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
      OWNER_PASSWORD: ${OWNER_PASSWORD:?}
      SERVER_PASSWORD: ${SERVER_PASSWORD:?}
    volumes:
      - db:/var/lib/postgresql
      - ./database.sql:/docker-entrypoint-initdb.d/countersign.sql:ro
    healthcheck:
      # Over TCP, which the image opens only once database.sql has run.
      test: [CMD, pg_isready, -h, 127.0.0.1]
      interval: 2s
      retries: 30

  redis:
    image: redis:8
    restart: unless-stopped
    command: [redis-server, --save, ""]

  migrate:
    <<: *countersign
    build: {context: .., dockerfile: ops/Dockerfile}
    command: [migrate]
    environment:
      SPRING_DATASOURCE_URL: jdbc:postgresql://db/countersign
      SPRING_LIQUIBASE_USER: countersign_owner
      SPRING_LIQUIBASE_PASSWORD: ${OWNER_PASSWORD:?}
    depends_on:
      db: {condition: service_healthy}

  server:
    <<: *countersign
    restart: unless-stopped
    stop_grace_period: 70s
    mem_limit: 1536m
    # Put TLS in front of the first.
    ports: ["127.0.0.1:8080:8080", "127.0.0.1:9090:9090"]
    environment:
      SPRING_DATASOURCE_URL: jdbc:postgresql://db/countersign
      SPRING_DATASOURCE_USERNAME: countersign_server
      SPRING_DATASOURCE_PASSWORD: ${SERVER_PASSWORD:?}
      SPRING_LIQUIBASE_ENABLED: "false"
      COUNTERSIGN_REDIS_URL: redis://redis:6379
      COUNTERSIGN_PUBLIC_URL: ${COUNTERSIGN_PUBLIC_URL:-http://localhost:8080}
      COUNTERSIGN_SECRET_KEY: ${COUNTERSIGN_SECRET_KEY:?}
      COUNTERSIGN_OPERATOR_TOKEN: ${COUNTERSIGN_OPERATOR_TOKEN:?}
      COUNTERSIGN_OUTBOUND_ALLOW: ${COUNTERSIGN_OUTBOUND_ALLOW:-}
    depends_on:
      migrate: {condition: service_completed_successfully}
      redis: {condition: service_started}

volumes:
  db:
