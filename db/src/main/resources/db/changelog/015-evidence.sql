--liquibase formatted sql

--changeset countersign:evidence
-- Names are copied, not referenced, so that a record outlives what it speaks of.
create table evidence_records (
    organization_id uuid not null references organizations on delete cascade,
    id uuid not null,
    kind text not null,
    occurred_at timestamptz not null,
    -- The end of a period.
    ended_at timestamptz,
    -- The groups, projects and frameworks whose exports it belongs in, as they were at the time.
    scopes text[] not null,
    -- The hashes of those that it rests on.
    blobs text[] not null,
    -- Compressed JSON, and the SHA-256 of that JSON.
    body bytea not null,
    digest text not null,
    primary key (organization_id, id)
) with (toast_tuple_target = 8160);
call isolate_tenants('evidence_records', 'select, insert');

-- Records commit in another order than their ids have, so "those after the last one sealed" would miss some.
create table evidence_unsealed (
    organization_id uuid not null,
    record_id uuid not null,
    primary key (organization_id, record_id),
    foreign key (organization_id, record_id) references evidence_records on delete cascade
);
call isolate_tenants('evidence_unsealed', 'select, insert, delete');

create table evidence_links (
    organization_id uuid not null,
    position bigint not null,
    record_id uuid not null,
    hash text not null,
    primary key (organization_id, position),
    unique (organization_id, record_id),
    foreign key (organization_id, record_id) references evidence_records on delete cascade
);
call isolate_tenants('evidence_links', 'select, insert');

-- The periods without enforcement that have not ended, each with the record of its start.
create table evidence_gaps (
    organization_id uuid not null,
    subject text not null,
    record_id uuid not null,
    primary key (organization_id, subject),
    foreign key (organization_id, record_id) references evidence_records on delete cascade
);
call isolate_tenants('evidence_gaps', 'select, insert, delete');

-- Ed25519, in Base64.
create table evidence_keys (
    organization_id uuid primary key references organizations on delete cascade,
    public_key text not null,
    sealed_private_key text not null
);
call isolate_tenants('evidence_keys', 'select, insert, update (sealed_private_key)');
