--liquibase formatted sql

--changeset countersign:policies
-- The state of a policy project's file. The policies below always mirror the last good version.
create table policy_files (
    organization_id uuid not null,
    project_id uuid not null,
    path text not null,
    -- The last good text; null while there has been none.
    content text,
    errors json not null,
    warnings json not null,
    updated_at timestamptz not null,
    primary key (organization_id, project_id, path),
    foreign key (organization_id, project_id) references projects on delete cascade
);
call isolate_tenants('policy_files');

-- A group or project, and the policy project that is linked to it.
create table policy_configurations (
    organization_id uuid not null,
    namespace_id uuid not null,
    policy_project_id uuid not null,
    -- Its policies decide, and bind only the projects in enforced_projects.
    observing boolean not null default false,
    primary key (organization_id, namespace_id),
    foreign key (organization_id, namespace_id) references namespaces on delete cascade,
    foreign key (organization_id, policy_project_id) references projects initially deferred
);
create index on policy_configurations (organization_id, policy_project_id);
call isolate_tenants('policy_configurations');

-- One row for each policy in a file, however many groups link the file.
create table policies (
    organization_id uuid not null,
    id uuid not null,
    policy_project_id uuid not null,
    type text not null check (type in ('APPROVAL', 'SCAN_EXECUTION', 'POLICY_BOT', 'REGO')),
    position int not null,
    name text not null,
    description text not null,
    enabled boolean not null,
    -- The hash of the policy's YAML, which is kept in blobs for as long as a decision may name it.
    checksum text not null,
    scope_match_any boolean not null,
    -- Whether the scope has a key that every project satisfies.
    scope_has_open_key boolean not null,
    scope_excludes_archived boolean not null,
    updated_at timestamptz not null,
    primary key (organization_id, id),
    foreign key (organization_id, policy_project_id) references projects on delete cascade,
    foreign key (organization_id, checksum) references blobs initially deferred
);
create index on policies (organization_id, policy_project_id, position);
call isolate_tenants('policies');

create table policy_rules (
    organization_id uuid not null,
    policy_id uuid not null,
    position int not null,
    type text not null,
    checksum text not null,
    yaml text not null,
    primary key (organization_id, policy_id, position),
    foreign key (organization_id, policy_id) references policies on delete cascade
);
call isolate_tenants('policy_rules');

-- Each text that a policy has had. Moving it within its file makes none.
create table policy_versions (
    organization_id uuid not null,
    policy_id uuid not null,
    number int not null,
    checksum text not null,
    created_at timestamptz not null,
    -- A file is written by a user, or comes with a commit on a host.
    author text,
    commit_sha text,
    primary key (organization_id, policy_id, number),
    foreign key (organization_id, policy_id) references policies on delete cascade,
    foreign key (organization_id, checksum) references blobs initially deferred
);
call isolate_tenants('policy_versions');

-- A file update, a link or an unlink. Its progress is read off the merge requests, so that no worker has to report any.
create table policy_changes (
    organization_id uuid not null,
    id uuid not null,
    kind text not null check (kind in ('FILE_UPDATE', 'LINK', 'UNLINK')),
    -- Where the link is. For a file update, the policy project.
    namespace_id uuid not null,
    -- Copied, since an unlinked policy project can be deleted.
    namespace_path text not null,
    policy_project_path text not null,
    author text,
    commit_sha text,
    created_at timestamptz not null,
    finished_at timestamptz,
    -- The projects that it affects, and in the same order the version that it raised each to.
    project_ids uuid[] not null,
    project_versions bigint[] not null,
    primary key (organization_id, id),
    foreign key (organization_id, namespace_id) references namespaces on delete cascade
);
create index on policy_changes (organization_id, namespace_id, id);
create index policy_changes_unfinished on policy_changes (organization_id, id) where finished_at is null;
call isolate_tenants('policy_changes');

-- How the periodic check of the links has gone. An organization has a row from its first link on.
create table policy_link_checks (
    organization_id uuid primary key references organizations on delete cascade,
    created_at timestamptz not null,
    checked_at timestamptz,
    last_added int not null default 0,
    last_removed int not null default 0,
    total_repairs int not null default 0
);
call isolate_tenants('policy_link_checks');

-- What a policy points at. A name keeps the number that it was first found to have, until the file changes.
create table policy_references (
    organization_id uuid not null,
    id uuid not null,
    policy_id uuid not null,
    -- The list of policy_scope that it stands in. Every reference also has a row under ANY.
    purpose text not null,
    kind text not null check (kind in ('USER', 'GROUP', 'PROJECT', 'FRAMEWORK')),
    name text,
    number bigint,
    check (name is not null or number is not null),
    primary key (organization_id, id),
    foreign key (organization_id, policy_id) references policies on delete cascade
);
create index on policy_references (organization_id, policy_id, purpose, number);
create index policy_references_unbound on policy_references (organization_id, kind) where number is null;
call isolate_tenants('policy_references');

-- Which enabled policy binds which project, and through the link of which group or project.
create table policy_project_links (
    organization_id uuid not null,
    project_id uuid not null,
    policy_id uuid not null,
    namespace_id uuid not null,
    -- The project left the policy's reach on its host, where nobody could be asked. The policy still binds it.
    held boolean not null default false,
    -- The repository was renamed on its host, and this policy looks at names. It goes on taking it for this one.
    held_name text,
    primary key (organization_id, project_id, policy_id, namespace_id),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, policy_id) references policies on delete cascade
);
-- With the project in it too, this serves a look-up by project if statistics that predate the organization lead to it.
create index on policy_project_links (organization_id, policy_id, project_id);
call isolate_tenants('policy_project_links');
