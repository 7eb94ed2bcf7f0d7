-- The accounts and the database, for psql as an administrator. It reads the two passwords from the environment.
\set ON_ERROR_STOP on
\getenv owner_password OWNER_PASSWORD
\getenv server_password SERVER_PASSWORD
create role countersign_runtime nologin;
create role countersign_owner login password :'owner_password';
create role countersign_server login password :'server_password' in role countersign_runtime;
-- An administrator who is no superuser, as on a managed PostgreSQL, can give a database only to a role of theirs.
grant countersign_owner to current_user;
create database countersign owner countersign_owner;
