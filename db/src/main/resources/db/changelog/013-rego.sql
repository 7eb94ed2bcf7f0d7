--liquibase formatted sql

--changeset countersign:rego
-- What opa made of a policy's text. It is kept for as long as a decision may name that text.
create table rego_modules (
    organization_id uuid not null references organizations on delete cascade,
    source_hash text not null,
    wasm bytea not null,
    primary key (organization_id, source_hash)
);
call isolate_tenants('rego_modules', 'select, insert');

-- An input that a policy asked to have kept, for the workbench. It expires by itself, so it has no foreign key on its
-- policy or project, which could hold up or fail the decision that it is stored with.
create table policy_samples (
    organization_id uuid not null references organizations on delete cascade,
    id uuid not null,
    policy_id uuid not null,
    project_id uuid not null,
    -- The merge request or run, as people name it.
    subject text not null,
    created_at timestamptz not null,
    -- The policy as it was, in blobs.
    checksum text not null,
    result json not null,
    input bytea not null,
    primary key (organization_id, id)
);
create index on policy_samples (organization_id, policy_id, id);
create index on policy_samples (organization_id, created_at);
call isolate_tenants('policy_samples', 'select, insert, delete');

--changeset countersign:runs
create table stacks (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    name text not null,
    name_key text not null generated always as (lower(name)) stored,
    -- Its labels, worker pool, the policies that it names, and the rest.
    settings json not null,
    primary key (organization_id, id),
    unique (organization_id, project_id, name_key),
    foreign key (organization_id, project_id) references projects on delete cascade
);
call isolate_tenants('stacks');

create table runs (
    organization_id uuid not null,
    id uuid not null,
    stack_id uuid not null,
    project_id uuid not null,
    number int not null,
    type text not null check (type in ('PROPOSED', 'TRACKED', 'TASK', 'TESTING', 'DESTROY')),
    state text not null,
    -- What the pipeline said when it opened the run. Neither ever changes, so a review holds for all of it.
    details json not null,
    changes bytea not null,
    request_key text,
    created_by uuid not null,
    creator_ip text not null,
    -- The users whom the commit's author, and whoever set the pipeline off, were found to be.
    commit_author_id uuid,
    triggered_by_id uuid,
    created_at timestamptz not null,
    updated_at timestamptz not null,
    -- By the id of the policy that set them.
    policy_flags json not null,
    -- While it waits, a decision is owed if the project's version is ahead of this, or the time has come.
    decided_project_version bigint not null default -1,
    recheck_at timestamptz,
    decision_id uuid,
    primary key (organization_id, id),
    unique (organization_id, stack_id, number),
    unique (organization_id, stack_id, request_key),
    foreign key (organization_id, stack_id) references stacks on delete cascade,
    foreign key (organization_id, created_by) references users initially deferred
);
create index runs_unfinished on runs (organization_id, stack_id, number)
    where state in ('QUEUED', 'UNCONFIRMED', 'PENDING_REVIEW', 'APPLYING', 'DESTROYING', 'PERFORMING');
create index runs_waiting on runs (organization_id, project_id) where state in ('QUEUED', 'UNCONFIRMED', 'PENDING_REVIEW');
call isolate_tenants('runs');

create table run_reviews (
    organization_id uuid not null,
    id uuid not null,
    run_id uuid not null,
    -- In the order in which they were accepted, which the clocks of two replicas need not agree on.
    position int not null,
    user_id uuid not null,
    approves boolean not null,
    -- The run's, when it was given.
    state text not null,
    note text not null,
    submitted_at timestamptz not null,
    remote_ip text not null,
    token_issued_by uuid,
    -- Set by a block, and never cleared.
    voided boolean not null default false,
    primary key (organization_id, id),
    unique (organization_id, run_id, position),
    foreign key (organization_id, run_id) references runs on delete cascade,
    foreign key (organization_id, user_id) references users initially deferred
);
call isolate_tenants('run_reviews', 'select, insert, update (voided)');

create table run_decisions (
    organization_id uuid not null,
    id uuid not null,
    run_id uuid not null,
    state text not null,
    decided_at timestamptz not null,
    results json not null,
    -- The usernames of those whose approval would help.
    awaited text[] not null,
    -- What each policy was given, as compressed JSON.
    inputs bytea not null,
    primary key (organization_id, id),
    foreign key (organization_id, run_id) references runs on delete cascade
);
create index on run_decisions (organization_id, run_id, id);
call isolate_tenants('run_decisions', 'select, insert');
