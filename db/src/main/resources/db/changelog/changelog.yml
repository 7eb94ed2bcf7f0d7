databaseChangeLog:
  - include: {file: 001-platform.sql, relativeToChangelogFile: true}
  - include: {file: 002-organizations.sql, relativeToChangelogFile: true}
  - include: {file: 003-audit.sql, relativeToChangelogFile: true}
  - include: {file: 004-branches.sql, relativeToChangelogFile: true}
  - include: {file: 005-merge-requests.sql, relativeToChangelogFile: true}
  - include: {file: 006-scans.sql, relativeToChangelogFile: true}
  - include: {file: 007-policies.sql, relativeToChangelogFile: true}
  - include: {file: 008-decisions.sql, relativeToChangelogFile: true}
  - include: {file: 009-hosts.sql, relativeToChangelogFile: true}
