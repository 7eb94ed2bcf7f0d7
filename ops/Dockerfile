# From the root of the checkout: docker build -f ops/Dockerfile -t countersign .
FROM maven:3.9-eclipse-temurin-17 AS build
# The build generates code on a throwaway PostgreSQL, which does not run as root.
RUN useradd --create-home builder
USER builder
WORKDIR /home/builder
COPY --chown=builder .mvn .mvn
COPY --chown=builder pom.xml .
COPY --chown=builder schema schema
COPY --chown=builder db db
COPY --chown=builder app app
RUN mvn --batch-mode --quiet -Dquick -Dmaven.test.skip=true -Pslim package \
    && java -Djarmode=tools -jar app/target/countersign.jar extract --destination unpacked

FROM eclipse-temurin:17-jre
COPY --from=openpolicyagent/opa:1.17.0-static /opa /usr/local/bin/opa
COPY --from=build /home/builder/unpacked /opt/countersign
# Half of the memory is left for the JVM itself and for opa.
RUN printf '#!/bin/sh\nexec java -XX:MaxRAMPercentage=50 -XX:+ExitOnOutOfMemoryError -jar /opt/countersign/countersign.jar "$@"\n' \
      >/usr/local/bin/countersign \
    && chmod 755 /usr/local/bin/countersign
ENV COUNTERSIGN_PRODUCTION=true COUNTERSIGN_LOG_FORMAT=json COUNTERSIGN_METRICS_PORT=9090
USER 10001:10001
WORKDIR /tmp
EXPOSE 8080 9090
ENTRYPOINT ["countersign"]
CMD ["serve"]
