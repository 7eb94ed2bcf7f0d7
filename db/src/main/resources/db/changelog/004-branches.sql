--liquibase formatted sql

--changeset countersign:branch-rules
create table branch_rules (
    organization_id uuid not null,
    id uuid not null,
    namespace_id uuid not null,
    name text not null,
    allow_force_push boolean not null,
    -- A mirrored rule follows the host. One added here can stand beside it.
    mirrored boolean not null,
    primary key (organization_id, id),
    unique (organization_id, namespace_id, name, mirrored),
    foreign key (organization_id, namespace_id) references namespaces on delete cascade
);
call isolate_tenants('branch_rules');
