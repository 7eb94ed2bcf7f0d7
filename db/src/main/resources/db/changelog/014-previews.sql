--liquibase formatted sql

--changeset countersign:previews
-- What a draft of some policy files would do. It is asked for at a group or project, or belongs to the merge request that proposes them.
create table policy_previews (
    organization_id uuid not null,
    id uuid not null,
    -- Where it was asked for. For a merge request's, the policy project.
    namespace_id uuid not null,
    merge_request_id uuid,
    -- For a merge request's: a hash of all that would call for a new one.
    fingerprint text,
    -- Null where the draft is taken for a new policy project.
    policy_project_path text,
    -- Compressed JSON. Null once it has finished.
    draft bytea,
    warnings json not null,
    days int not null,
    projects int not null,
    projects_done int not null default 0,
    -- The batches that have failed since the last one that did not.
    failures int not null default 0,
    error text,
    created_at timestamptz not null,
    worked_at timestamptz not null,
    finished_at timestamptz,
    primary key (organization_id, id),
    unique (organization_id, merge_request_id),
    foreign key (organization_id, namespace_id) references namespaces on delete cascade,
    foreign key (organization_id, merge_request_id) references merge_requests on delete cascade
);
create index on policy_previews (organization_id, created_at);
call isolate_tenants('policy_previews');

-- The tables below have no foreign key to projects or merge requests, which would lock each of those rows. They are read through a join.

-- The projects that a preview has yet to go through.
create table policy_preview_tasks (
    organization_id uuid not null,
    preview_id uuid not null,
    lane int not null,
    project_id uuid not null,
    -- The last of its merge requests that is done, if a batch ended among them.
    done_up_to uuid,
    primary key (organization_id, preview_id, lane, project_id),
    foreign key (organization_id, preview_id) references policy_previews on delete cascade
);
call isolate_tenants('policy_preview_tasks');

create table policy_preview_scopes (
    organization_id uuid not null,
    preview_id uuid not null,
    project_id uuid not null,
    -- The names of policies. Null for none.
    enters json,
    leaves json,
    primary key (organization_id, preview_id, project_id),
    foreign key (organization_id, preview_id) references policy_previews on delete cascade
);
call isolate_tenants('policy_preview_scopes', 'select, insert');

create table policy_preview_verdicts (
    organization_id uuid not null,
    preview_id uuid not null,
    merged boolean not null,
    merge_request_id uuid not null,
    project_id uuid not null,
    before text not null,
    after text not null,
    effect text not null check (effect in ('BLOCKS', 'UNBLOCKS', 'NEITHER')),
    reasons json not null,
    primary key (organization_id, preview_id, merged, merge_request_id),
    foreign key (organization_id, preview_id) references policy_previews on delete cascade
);
call isolate_tenants('policy_preview_verdicts', 'select, insert');
