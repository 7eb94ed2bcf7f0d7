--liquibase formatted sql

--changeset countersign:organizations
-- Throughout, a foreign key that does not cascade is deferred, so that deleting an organization can cascade in any order.

-- Directories are read before the organization is known, so they have no row-level security and hold only the mapping.
create table organization_directory (
    organization_id uuid primary key,
    slug text not null unique
);
grant select, insert, delete on organization_directory to countersign_runtime;

create table organizations (
    organization_id uuid primary key references organization_directory on delete cascade,
    name text not null,
    cors_origins text[] not null default '{}',
    -- Whether a change passes a policy-bot file none of whose rules applies to it.
    passes_skipped_files boolean not null default false,
    created_at timestamptz not null,
    suspended_at timestamptz,
    -- When a server last did its background work, and last pruned what is past retention.
    attended_at timestamptz,
    pruned_at timestamptz
);
call isolate_tenants('organizations', 'select, insert, update');

-- Policy files name things by number, so a number is never used twice.
create table last_numbers (
    organization_id uuid not null references organizations on delete cascade,
    kind text not null,
    number bigint not null,
    primary key (organization_id, kind)
);
call isolate_tenants('last_numbers');

-- Large values, compressed, under the SHA-256 of their content.
create table blobs (
    organization_id uuid not null references organizations on delete cascade,
    hash text not null,
    content bytea not null,
    primary key (organization_id, hash)
);
call isolate_tenants('blobs', 'select, insert');

--changeset countersign:users
-- Under row-level security a condition on lower(column) loses its index, hence the *_key columns.
create table users (
    organization_id uuid not null references organizations on delete cascade,
    id uuid not null,
    number bigint not null,
    username text not null,
    username_key text not null generated always as (lower(username)) stored,
    name text not null,
    organization_role text not null,
    service_account boolean not null,
    -- The row's own id, unless it has been merged into another user. That one is never merged itself.
    person_id uuid not null,
    blocked_at timestamptz,
    -- The user whose name this one's first login claimed, until an owner has said whether the two are one person.
    namesake_id uuid,
    -- The row outlives the user, for the merge requests and reviews that name it. So does its claim on the username.
    deleted_at timestamptz,
    primary key (organization_id, id),
    unique (organization_id, number),
    unique (organization_id, username_key),
    foreign key (organization_id, person_id) references users initially deferred
);
create index on users (organization_id, person_id);
call isolate_tenants('users');

create table token_directory (
    token_hash text primary key,
    organization_id uuid not null references organization_directory on delete cascade
);
grant select, insert, delete on token_directory to countersign_runtime;

create table access_tokens (
    organization_id uuid not null,
    id uuid not null,
    user_id uuid not null,
    name text not null,
    token_hash text not null,
    -- Null for all that the user may do.
    permissions text[],
    -- The group or project that it is confined to. No foreign key: once that is deleted, the token reaches nothing.
    namespace_id uuid,
    -- Null when it is the user's own.
    issued_by uuid,
    created_at timestamptz not null,
    expires_at timestamptz,
    revoked_at timestamptz,
    last_used_at timestamptz,
    last_refused_at timestamptz,
    primary key (organization_id, id),
    unique (organization_id, token_hash),
    foreign key (organization_id, user_id) references users on delete cascade,
    foreign key (organization_id, issued_by) references users initially deferred
);
create index on access_tokens (organization_id, user_id, id);
call isolate_tenants('access_tokens');

--changeset countersign:namespaces
-- Groups and projects share one tree and one space of paths.
create table namespaces (
    organization_id uuid not null references organizations on delete cascade,
    id uuid not null,
    kind text not null check (kind in ('GROUP', 'PROJECT')),
    number bigint not null,
    parent_id uuid check (parent_id is not null or kind = 'GROUP'),
    path text not null,
    full_path text not null,
    full_path_key text not null generated always as (lower(full_path)) stored,
    name text not null,
    description text not null,
    primary key (organization_id, id),
    unique (organization_id, kind, number),
    unique (organization_id, full_path_key),
    foreign key (organization_id, parent_id) references namespaces initially deferred
);
create index on namespaces (organization_id, parent_id, id);
call isolate_tenants('namespaces');

-- The closure of the tree. Every namespace is its own ancestor at depth 0.
create table namespace_ancestors (
    organization_id uuid not null,
    namespace_id uuid not null,
    ancestor_id uuid not null,
    depth int not null,
    primary key (organization_id, namespace_id, ancestor_id),
    foreign key (organization_id, namespace_id) references namespaces on delete cascade,
    foreign key (organization_id, ancestor_id) references namespaces on delete cascade
);
create index on namespace_ancestors (organization_id, ancestor_id, namespace_id);
call isolate_tenants('namespace_ancestors');

create table projects (
    organization_id uuid not null,
    id uuid not null,
    default_branch text not null,
    archived boolean not null default false,
    connected boolean not null,
    -- Raised by whatever could change the verdict of every merge request of the project.
    version bigint not null default 0,
    decided_version bigint not null default 0,
    primary key (organization_id, id),
    foreign key (organization_id, id) references namespaces on delete cascade
);
create index projects_owed on projects (organization_id, id) where decided_version < version;
call isolate_tenants('projects');

create table custom_roles (
    organization_id uuid not null references organizations on delete cascade,
    id uuid not null,
    number bigint not null,
    name text not null,
    name_key text not null generated always as (lower(name)) stored,
    description text not null,
    base_role text not null,
    -- What it grants beyond its base role.
    permissions text[] not null,
    primary key (organization_id, id),
    unique (organization_id, number),
    unique (organization_id, name_key)
);
call isolate_tenants('custom_roles');

create table memberships (
    organization_id uuid not null,
    id uuid not null,
    namespace_id uuid not null,
    user_id uuid not null,
    -- With a custom role, that one's base role.
    role text not null,
    custom_role_id uuid,
    -- Each source keeps its own memberships, which stand beside those of the others.
    source text not null check (source in ('MANUAL', 'HOST', 'IDENTITY_PROVIDER')),
    primary key (organization_id, id),
    unique (organization_id, namespace_id, user_id, source),
    foreign key (organization_id, custom_role_id) references custom_roles initially deferred,
    foreign key (organization_id, namespace_id) references namespaces on delete cascade,
    foreign key (organization_id, user_id) references users on delete cascade
);
create index on memberships (organization_id, user_id);
call isolate_tenants('memberships');

--changeset countersign:compliance-frameworks
create table compliance_frameworks (
    organization_id uuid not null,
    id uuid not null,
    number bigint not null,
    group_id uuid not null,
    name text not null,
    description text not null,
    color text not null,
    primary key (organization_id, id),
    unique (organization_id, number),
    unique (organization_id, group_id, name),
    foreign key (organization_id, group_id) references namespaces on delete cascade
);
call isolate_tenants('compliance_frameworks');

create table project_frameworks (
    organization_id uuid not null,
    project_id uuid not null,
    framework_id uuid not null,
    primary key (organization_id, project_id, framework_id),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, framework_id) references compliance_frameworks on delete cascade
);
create index on project_frameworks (organization_id, framework_id);
call isolate_tenants('project_frameworks');
