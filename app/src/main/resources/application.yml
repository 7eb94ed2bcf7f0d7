spring:
  application:
    name: countersign
  main:
    banner-mode: off
  datasource:
    hikari:
      # Whatever account logs in, the server works as the role that row-level security binds.
      connection-init-sql: set role countersign_runtime
      maximum-pool-size: 16
      data-source-properties:
        # The detail of an error quotes the row, and would reach the log in the exception's message.
        logServerErrorDetail: false
  liquibase:
    change-log: classpath:db/changelog/changelog.yml
    analytics-enabled: false
    show-summary: off
    ui-service: logger
    # Naming a URL gives migrations a connection of their own, which keeps the owner's rights.
    url: ${spring.datasource.url}
    user: ${spring.datasource.username:}
    password: ${spring.datasource.password:}
  jooq:
    sql-dialect: postgres
  graphql:
    schema:
      locations: classpath*:graphql/
    cors:
      # Each organization's own list is checked once the caller is known.
      allowed-origin-patterns: "*"
      allowed-headers: "*"
    websocket:
      path: /graphql
      connection-init-timeout: 10s
      keep-alive: 25s
  mvc:
    formcontent:
      filter:
        enabled: false
  thymeleaf:
    prefix: classpath:/web/templates/
    servlet:
      # Or a fault halfway through a page would end it as if it were whole.
      produce-partial-output-while-processing: false
  servlet:
    multipart:
      enabled: false
  web:
    resources:
      add-mappings: false

server:
  shutdown: graceful
  servlet:
    context-parameters:
      # The largest message that a subscriber may send.
      org.apache.tomcat.websocket.textBufferSize: 65536
  tomcat:
    # The editor's form holds a whole policy file, escaped, and a dozen fields for each rule.
    max-http-form-post-size: 8MB
    max-parameter-count: 10000
    # A client that is still sending its upload sees a refusal only if the rest is read. Otherwise it sees a reset.
    max-swallow-size: ${countersign.limits.report-size:100MB}

management:
  observations:
    enable:
      # A timer around every field and every filter would cost more than most of them do.
      graphql: false
      spring.security: false
  metrics:
    distribution:
      slo:
        http.server.requests: 50ms,250ms,1s,5s
  health:
    db-scheduler:
      enabled: ${countersign.run-workers}
  endpoint:
    health:
      probes:
        enabled: true
      group:
        readiness:
          include: readinessState,db

db-scheduler:
  threads: 8
  polling-interval: 2s
  heartbeat-interval: 5s
  missed-heartbeats-limit: 4
  priority-enabled: true
  shutdown-max-wait: 15s

countersign:
  # How often to look for work that is due with no event: retries, polls, timeouts.
  sweep-interval: 5s
  scan-timeout: 1h
  poll-interval: 1m
  host-threads: 24
  host-cache-size: 64MB
  link-check-interval: 1h
  retention: 90d
  opa: opa
  run-workers: true

logging:
  level:
    root: warn
    dev.countersign: info
    # The serve command says why a start failed. Set this to error for the stack trace.
    org.springframework.boot.SpringApplication: "off"
    # Below warn these log headers, bodies, arguments or rows, which hold tokens. Lowering root leaves them here.
    io.lettuce: warn
    org.apache.coyote: warn
    org.apache.hc: warn
    org.apache.tomcat: warn
    org.jooq: warn
    org.postgresql: warn
    org.springframework.graphql: warn
    org.springframework.web: warn
