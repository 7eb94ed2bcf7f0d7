--liquibase formatted sql

--changeset countersign:scans
-- Reports of one commit accumulate: a clean upload cannot erase a finding. One that is replaced stays on record.
create table scan_reports (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    sha text not null,
    -- Null for a list of components.
    scanner text,
    tool text not null,
    category text,
    pipeline text,
    pipeline_source text,
    format text not null,
    succeeded boolean not null,
    standing text not null check (standing in ('CHANGE', 'MERGED', 'BASELINE')),
    item_count int not null,
    -- Its findings, or its components.
    items_hash text not null,
    origin text not null default 'ACCESS_TOKEN'
        check (origin in ('ACCESS_TOKEN', 'JOB_TOKEN', 'ARTIFACT', 'FORK_ARTIFACT')),
    -- What the host says made it. Null when it came with an access token.
    workflow text,
    uploaded_by uuid not null,
    uploaded_at timestamptz not null,
    replaced_by uuid,
    primary key (organization_id, id),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, items_hash) references blobs initially deferred,
    foreign key (organization_id, uploaded_by) references users initially deferred,
    foreign key (organization_id, replaced_by) references users initially deferred
);
create index on scan_reports (organization_id, project_id, sha);
create index scan_reports_from_hosts on scan_reports (organization_id, project_id) where workflow is not null;
call isolate_tenants('scan_reports');

create table pipelines (
    organization_id uuid not null,
    project_id uuid not null,
    sha text not null,
    -- The CI system's id; empty for whatever was uploaded with none.
    name text not null,
    status text not null,
    -- Whose word the status is. A job's word for a failure is ENDED once the host has said that the run is over.
    word text not null default 'JOB' check (word in ('JOB', 'ENDED', 'HOST')),
    opened_by uuid not null,
    primary key (organization_id, project_id, sha, name),
    foreign key (organization_id, project_id) references projects on delete cascade
);
call isolate_tenants('pipelines');

-- Commits that are known to be on a protected branch or on the default one.
create table branch_commits (
    organization_id uuid not null,
    project_id uuid not null,
    sha text not null,
    on_default_branch boolean not null,
    -- When it was first seen as the default branch's tip. Only such commits can be put in order.
    tip_since timestamptz,
    primary key (organization_id, project_id, sha),
    foreign key (organization_id, project_id) references projects on delete cascade
);
call isolate_tenants('branch_commits');

--changeset countersign:vulnerabilities
create table vulnerabilities (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    fingerprint text not null,
    -- The type, tool and category of the scan that finds it. Only that scan's silence resolves it.
    scan text not null,
    scanner text not null,
    severity text not null,
    state text not null check (state in ('DETECTED', 'CONFIRMED', 'DISMISSED', 'RESOLVED')),
    -- False for a finding that was triaged on a merge request and has not been merged.
    on_default_branch boolean not null,
    detected_at timestamptz not null,
    finding json not null,
    primary key (organization_id, id),
    unique (organization_id, project_id, fingerprint),
    foreign key (organization_id, project_id) references projects on delete cascade
);
call isolate_tenants('vulnerabilities');

-- Every change of state after the first, which is DETECTED.
create table vulnerability_transitions (
    organization_id uuid not null,
    id uuid not null,
    vulnerability_id uuid not null,
    state text not null,
    -- Null when a scan made the change.
    user_id uuid,
    dismissal_reason text,
    comment text not null,
    created_at timestamptz not null,
    primary key (organization_id, id),
    foreign key (organization_id, vulnerability_id) references vulnerabilities on delete cascade,
    foreign key (organization_id, user_id) references users initially deferred
);
create index on vulnerability_transitions (organization_id, vulnerability_id, id);
call isolate_tenants('vulnerability_transitions', 'select, insert');
