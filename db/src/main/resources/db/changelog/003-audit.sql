--liquibase formatted sql

--changeset countersign:audit
-- Names are copied, not referenced, so that an entry outlives what it speaks of.
create table audit_events (
    organization_id uuid not null references organizations on delete cascade,
    id uuid not null,
    created_at timestamptz not null,
    actor text not null,
    credential text,
    credential_id uuid,
    action text not null,
    target text not null,
    details json not null,
    primary key (organization_id, id)
);
create index on audit_events (organization_id, action, id);
create index on audit_events (organization_id, target, id);
call isolate_tenants('audit_events', 'select, insert');
