-- The accounts and the database, for psql as an administrator. It reads the two passwords from the environment.
\getenv owner_password OWNER_PASSWORD
\getenv server_password SERVER_PASSWORD
create role countersign_runtime nologin;
create role countersign_owner login password :'owner_password';
create role countersign_server login password :'server_password' in role countersign_runtime;
create database countersign owner countersign_owner;
