--liquibase formatted sql

--changeset countersign:rollout
-- Where an observing link is enforced all the same: on a group or project, or on a framework's projects.
create table link_targets (
    organization_id uuid not null,
    link_id uuid not null,
    namespace_id uuid,
    framework_id uuid,
    check (num_nonnulls(namespace_id, framework_id) = 1),
    unique nulls not distinct (organization_id, link_id, namespace_id, framework_id),
    foreign key (organization_id, link_id) references policy_configurations on delete cascade,
    foreign key (organization_id, namespace_id) references namespaces on delete cascade,
    foreign key (organization_id, framework_id) references compliance_frameworks on delete cascade
);
call isolate_tenants('link_targets');

-- The projects that those come to. They are stored, so that a change which takes one out can be noticed.
create table enforced_projects (
    organization_id uuid not null,
    project_id uuid not null,
    link_id uuid not null,
    -- It left the target on its host, where nobody could be asked.
    held boolean not null default false,
    primary key (organization_id, project_id, link_id),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, link_id) references policy_configurations on delete cascade
);
call isolate_tenants('enforced_projects');

-- Accounts with a special standing under the links at a group or project and below it.
create table link_accounts (
    organization_id uuid not null,
    namespace_id uuid not null,
    purpose text not null check (purpose in ('EXEMPT_BOT', 'BREAK_GLASS')),
    user_id uuid not null,
    primary key (organization_id, purpose, namespace_id, user_id),
    foreign key (organization_id, namespace_id) references namespaces on delete cascade,
    foreign key (organization_id, user_id) references users initially deferred
);
call isolate_tenants('link_accounts');

-- Merges that an observed policy would have blocked.
create table observed_merges (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    iid bigint not null,
    sha text not null,
    reasons text[] not null,
    merged_at timestamptz not null,
    primary key (organization_id, id),
    foreign key (organization_id, project_id) references projects on delete cascade
);
create index on observed_merges (organization_id, project_id, id);
call isolate_tenants('observed_merges', 'select, insert');

-- What we have changed in a repository's protection, so that it can be put back. A part is such as one rule.
create table gate_changes (
    organization_id uuid not null,
    project_id uuid not null,
    part text not null,
    change json not null,
    primary key (organization_id, project_id, part),
    foreign key (organization_id, project_id) references host_repositories on delete cascade
);
call isolate_tenants('gate_changes');

-- What a release could not take back.
create table host_leftovers (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    place text not null,
    message text not null,
    primary key (organization_id, id),
    foreign key (organization_id, connection_id) references host_connections on delete cascade
);
call isolate_tenants('host_leftovers');
