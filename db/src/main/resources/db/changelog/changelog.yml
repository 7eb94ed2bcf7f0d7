databaseChangeLog:
  - include: {file: 001-platform.sql, relativeToChangelogFile: true}
