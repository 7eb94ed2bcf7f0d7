--liquibase formatted sql

--changeset countersign:decisions
create table decisions (
    organization_id uuid not null,
    id uuid not null,
    merge_request_id uuid not null,
    status text not null check (status in ('ERROR', 'REJECTED', 'PENDING', 'APPROVED', 'SKIPPED')),
    head_sha text not null,
    target_branch text not null,
    decided_at timestamptz not null,
    -- Both are compressed JSON. The inputs name their large parts by hash, in blobs.
    tree bytea not null,
    -- Null where deciding failed.
    inputs bytea,
    -- Whom to ask for a review, and which reviews to dismiss.
    errands json not null,
    -- What lists filter and count by: the violations of each policy and severity, and whose approval would help.
    tallies json not null,
    awaited text[] not null,
    source_reports uuid[] not null,
    target_reports uuid[] not null,
    primary key (organization_id, id),
    foreign key (organization_id, merge_request_id) references merge_requests on delete cascade
-- Most rows are just over the size at which PostgreSQL would try to compress them again, and then move them out of line.
) with (toast_tuple_target = 8160);
create index on decisions (organization_id, merge_request_id, id);
call isolate_tenants('decisions', 'select, insert, delete');
