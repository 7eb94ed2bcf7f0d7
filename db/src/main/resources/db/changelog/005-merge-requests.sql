--liquibase formatted sql

--changeset countersign:merge-requests
create table merge_requests (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    iid bigint not null,
    state text not null check (state in ('OPENED', 'CLOSED', 'MERGED')),
    title text not null,
    author_id uuid not null,
    source_branch text not null,
    target_branch text not null,
    -- The host's protection rule for the target, whose pattern is in the host's own syntax.
    target_rule text,
    head_sha text not null,
    base_sha text not null,
    -- Nearest first. The first that has been scanned stands in for a merge base that has not.
    base_ancestors text[] not null,
    patch_id text,
    web_url text,
    created_at timestamptz not null,
    -- When we first saw this head. Commit dates are whatever the client wrote.
    head_seen_at timestamptz not null,
    -- By our clock: when we heard of it, less how long ago its host says that it was.
    merged_at timestamptz,
    merged_at_on_host timestamptz,
    -- Commits, files, labels and the rest, as compressed JSON.
    facts bytea not null,
    -- The host has announced a change that we have yet to read.
    facts_owed boolean not null default false,
    -- A decision is owed while either version is ahead of the one that was decided.
    version bigint not null default 1,
    decided_version bigint not null default 0,
    decided_project_version bigint not null default -1,
    evaluated_at timestamptz,
    recheck_at timestamptz,
    decision_id uuid,
    decision_status text not null default 'PENDING',
    -- The same without the policies that are only observed.
    enforced_status text not null default 'PENDING',
    decision_digest text,
    -- The state of policy-bot's status, where that disagreed with the last decision.
    policy_bot_state text,
    primary key (organization_id, id),
    unique (organization_id, project_id, iid),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, author_id) references users initially deferred
-- A policy change rewrites every row. With room for that on its own page, no index is touched.
) with (fillfactor = 50);
create index merge_requests_open on merge_requests (organization_id, project_id, id) where state = 'OPENED';
create index merge_requests_owed on merge_requests (organization_id, decided_version)
    where state = 'OPENED' and decided_version < version;
create index merge_requests_recheck on merge_requests (organization_id, recheck_at)
    where state = 'OPENED' and recheck_at is not null;
create index merge_requests_merged on merge_requests (organization_id, project_id, merged_at) where state = 'MERGED';
call isolate_tenants('merge_requests');

-- A commit's facts are fixed by its first report, so that a later one cannot change who wrote it.
create table reported_commits (
    organization_id uuid not null,
    merge_request_id uuid not null,
    sha text not null,
    digest text not null,
    primary key (organization_id, merge_request_id, sha),
    foreign key (organization_id, merge_request_id) references merge_requests on delete cascade
);
call isolate_tenants('reported_commits', 'select, insert');

create table reviews (
    organization_id uuid not null,
    id uuid not null,
    merge_request_id uuid not null,
    -- The host's id; null for a review given through our API.
    external_id text,
    user_id uuid not null,
    state text not null check (state in ('APPROVED', 'CHANGES_REQUESTED', 'COMMENTED', 'DISMISSED')),
    sha text,
    -- The diff that was reviewed.
    patch_id text,
    target_branch text not null,
    body text not null,
    submitted_at timestamptz not null,
    fresh_login boolean not null,
    -- Who issued the access token that it was given with, if that was someone else.
    token_issued_by uuid,
    -- Set by a block, and never cleared.
    void_because text,
    primary key (organization_id, id),
    unique (organization_id, merge_request_id, external_id),
    foreign key (organization_id, merge_request_id) references merge_requests on delete cascade,
    foreign key (organization_id, user_id) references users initially deferred
);
call isolate_tenants('reviews');

-- Lifts policies from one head and target, or one finding or licence from a policy throughout a project.
create table waivers (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    kind text not null check (kind in ('STANDARD', 'EMERGENCY', 'BYPASS')),
    -- As decisions name them. The names are copied, since a waiver outlives its policy.
    policy_ids text[] not null,
    policy_names text[] not null,
    -- Where the policies were linked when it was granted. It is worth nothing against a link that is higher up.
    links uuid[] not null,
    merge_request_id uuid,
    sha text,
    target_branch text,
    finding text,
    -- As the finding was when the waiver was asked for. It lifts none that is graver.
    finding_name text,
    severity text,
    license text,
    component text,
    reason text not null,
    expires_at timestamptz not null,
    requested_by uuid not null,
    requested_at timestamptz not null,
    granted_by uuid,
    granted_at timestamptz,
    -- Who issued the access token that it was granted with, if that was someone else.
    token_issued_by uuid,
    -- With no user, a block has ended it.
    revoked_by uuid,
    revoked_at timestamptz,
    revocation_reason text,
    reviewed_by uuid,
    reviewed_at timestamptz,
    review_comment text,
    check (num_nonnulls(merge_request_id, finding, license) = 1),
    primary key (organization_id, id),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, merge_request_id) references merge_requests on delete cascade,
    foreign key (organization_id, requested_by) references users initially deferred,
    foreign key (organization_id, granted_by) references users initially deferred
);
create index on waivers (organization_id, project_id, id);
create index on waivers (organization_id, merge_request_id);
call isolate_tenants('waivers', 'select, insert, update');

-- Whose direct members may waive, in an emergency, the policies that are linked at a group or project or below it.
create table emergency_groups (
    organization_id uuid not null,
    namespace_id uuid not null,
    group_id uuid not null,
    primary key (organization_id, namespace_id),
    foreign key (organization_id, namespace_id) references namespaces on delete cascade,
    foreign key (organization_id, group_id) references namespaces on delete cascade
);
call isolate_tenants('emergency_groups');
