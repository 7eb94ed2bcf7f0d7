--liquibase formatted sql

--changeset countersign:runtime-role splitStatements:false
-- The server runs as this role. It owns nothing, so it cannot switch row-level security off.
do $$
begin
    if not exists (select from pg_roles where rolname = 'countersign_runtime') then
        create role countersign_runtime nologin;
        grant countersign_runtime to current_user;
    end if;
end
$$;

--changeset countersign:tenant-isolation splitStatements:false
-- On a pooled connection the setting is the empty string, not null, once a transaction has ended.
create function current_organization() returns uuid language sql stable parallel safe
    return nullif(current_setting('countersign.organization', true), '')::uuid;

-- Every tenant table goes through this. Row-level security binds the owner too, so a changeset that moves data
-- has to set countersign.organization for each organization in turn, or it silently changes no row.
create procedure isolate_tenants(tenant_table regclass, privileges text default 'select, insert, update, delete')
language plpgsql as $$
begin
    execute format('alter table %s alter organization_id set default current_organization()', tenant_table);
    execute format('alter table %s enable row level security, force row level security', tenant_table);
    execute format('create policy tenant on %s using (organization_id = current_organization())', tenant_table);
    execute format('grant %s on %s to countersign_runtime', privileges, tenant_table);
end
$$;

--changeset countersign:jobs
-- db-scheduler's own table. An instance's name holds the organization that the job works for.
create table scheduled_tasks (
    task_name text not null,
    task_instance text not null,
    task_data bytea,
    execution_time timestamptz not null,
    picked boolean not null,
    picked_by text,
    last_success timestamptz,
    last_failure timestamptz,
    consecutive_failures int,
    last_heartbeat timestamptz,
    version bigint not null,
    priority smallint,
    primary key (task_name, task_instance)
);
create index on scheduled_tasks (priority desc, execution_time);
create index on scheduled_tasks (last_heartbeat);
-- For a second scheduler, whose threads do all the waiting on Git hosts.
create table scheduled_host_tasks (like scheduled_tasks including all);
grant select, insert, update, delete on scheduled_tasks, scheduled_host_tasks to countersign_runtime;

--changeset countersign:schema-version
-- So that a server which does not migrate can tell that someone has.
grant select on databasechangelog to countersign_runtime;

--changeset countersign:operator
-- Holds the operator's token when it was generated, not configured.
create table operator_credential (
    only_row boolean primary key default true check (only_row),
    token_hash text not null
);
grant select, insert on operator_credential to countersign_runtime;
