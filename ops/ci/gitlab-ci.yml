# Add to .gitlab-ci.yml. Set the variables COUNTERSIGN_URL, COUNTERSIGN_AUDIENCE (the connection's ciAudience) and
# COUNTERSIGN_IMAGE (built from ops/Dockerfile). It needs no secret. See docs/scans.md.
.countersign-rules:
  rules:
    - if: $CI_PIPELINE_SOURCE == "merge_request_event"
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH

semgrep:
  extends: .countersign-rules
  image: semgrep/semgrep
  script:
    - semgrep scan --config auto --sarif --output semgrep.sarif
  artifacts:
    paths: [semgrep.sarif]

countersign-upload:
  extends: .countersign-rules
  needs: [semgrep]
  image:
    name: $COUNTERSIGN_IMAGE
    entrypoint: [""]
  variables:
    GIT_STRATEGY: none
  id_tokens:
    COUNTERSIGN_TOKEN:
      aud: $COUNTERSIGN_AUDIENCE
  script:
    - countersign scan upload semgrep.sarif
