--liquibase formatted sql

--changeset countersign:host-connections
create table webhook_directory (
    connection_id uuid primary key,
    organization_id uuid not null references organization_directory on delete cascade
);
grant select, insert, delete on webhook_directory to countersign_runtime;

create table host_connections (
    organization_id uuid not null references organizations on delete cascade,
    id uuid not null,
    kind text not null,
    name text not null,
    base_url text not null,
    sealed_token text not null,
    sealed_webhook_secret text not null,
    -- The OAuth application on the host through which people prove that an account is theirs.
    oauth_client_id text,
    sealed_oauth_client_secret text,
    -- The host's id for the account that we act as.
    account_id text not null,
    primary key (organization_id, id),
    -- Two connections to one host would make two users of one person.
    unique (organization_id, base_url)
);
call isolate_tenants('host_connections');

-- user_id is always the user that was imported for the account. Linking merges that user into another.
create table host_accounts (
    organization_id uuid not null,
    connection_id uuid not null,
    external_id text not null,
    login text not null,
    login_key text not null generated always as (lower(login)) stored,
    user_id uuid not null,
    seen_at timestamptz not null,
    primary key (organization_id, connection_id, external_id),
    foreign key (organization_id, connection_id) references host_connections on delete cascade,
    foreign key (organization_id, user_id) references users initially deferred
);
create index on host_accounts (organization_id, connection_id, login_key);
create index on host_accounts (organization_id, user_id);
call isolate_tenants('host_accounts');

--changeset countersign:host-mirrors
-- The four tables below are work lists of one shape. A row is due while done < wanted, and again at poll_at.
-- After a failure it waits until retry_at.
create table host_namespaces (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    external_id text not null,
    name text not null,
    group_id uuid not null,
    -- Where the webhook was last pointed; null until it is installed.
    webhook_url text,
    wanted bigint not null default 1,
    done bigint not null default 0,
    poll_at timestamptz,
    retry_at timestamptz,
    failures int not null default 0,
    last_error text,
    primary key (organization_id, id),
    unique (organization_id, connection_id, external_id),
    foreign key (organization_id, connection_id) references host_connections initially deferred,
    foreign key (organization_id, group_id) references namespaces on delete cascade
);
call isolate_tenants('host_namespaces');

-- The id is the project's.
create table host_repositories (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    host_namespace_id uuid not null,
    external_id text not null,
    namespace text not null,
    name text not null,
    -- The host no longer shows it to us.
    gone boolean not null default false,
    -- We have made a rule require our status, so its merge requests need one even when no policy applies.
    gated boolean not null default false,
    -- The commit that the policy file was last read from.
    policy_sha text,
    hook_seen_at timestamptz,
    -- All its branches at the last poll, while a policy reaches it. They tell a new or renamed branch from an old one.
    branch_names text[] not null default '{}',
    wanted bigint not null default 1,
    done bigint not null default 0,
    poll_at timestamptz,
    retry_at timestamptz,
    failures int not null default 0,
    last_error text,
    primary key (organization_id, id),
    unique (organization_id, connection_id, external_id),
    foreign key (organization_id, id) references projects on delete cascade,
    foreign key (organization_id, host_namespace_id) references host_namespaces initially deferred
);
create index on host_repositories (organization_id, host_namespace_id);
create index on host_repositories (organization_id, connection_id, poll_at);
create index host_repositories_owed on host_repositories (organization_id, connection_id) where done < wanted;
call isolate_tenants('host_repositories');

create table host_merge_requests (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    project_id uuid not null,
    iid bigint not null,
    -- It was seen to reach a covered branch; and whether the policies allowed that has been checked.
    landed boolean not null default false,
    merge_checked boolean not null default false,
    wanted bigint not null default 1,
    done bigint not null default 0,
    poll_at timestamptz,
    retry_at timestamptz,
    failures int not null default 0,
    last_error text,
    primary key (organization_id, id),
    unique (organization_id, project_id, iid),
    foreign key (organization_id, project_id) references host_repositories on delete cascade
);
create index on host_merge_requests (organization_id, connection_id, poll_at);
create index host_merge_requests_owed on host_merge_requests (organization_id, connection_id) where done < wanted;
call isolate_tenants('host_merge_requests');

-- What the host shows for a merge request. The id is the merge request's.
create table publications (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    -- Where our status was last sent. Set before the call, so that a crash cannot leave a success that we forgot.
    sha text,
    context text,
    comment_id text,
    comment_hash text,
    wanted bigint not null default 1,
    done bigint not null default 0,
    poll_at timestamptz,
    retry_at timestamptz,
    failures int not null default 0,
    last_error text,
    primary key (organization_id, id),
    foreign key (organization_id, id) references merge_requests on delete cascade
);
create index on publications (organization_id, connection_id, poll_at);
create index publications_owed on publications (organization_id, connection_id) where done < wanted;
call isolate_tenants('publications');

create table host_teams (
    organization_id uuid not null,
    host_namespace_id uuid not null,
    external_id text not null,
    name text not null,
    group_id uuid not null,
    primary key (organization_id, host_namespace_id, external_id),
    foreign key (organization_id, host_namespace_id) references host_namespaces on delete cascade,
    foreign key (organization_id, group_id) references namespaces on delete cascade
);
call isolate_tenants('host_teams');

--changeset countersign:webhook-deliveries
create table webhook_deliveries (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    external_id text,
    event text not null,
    received_at timestamptz not null,
    body bytea not null,
    primary key (organization_id, id),
    unique (organization_id, connection_id, external_id),
    foreign key (organization_id, connection_id) references host_connections on delete cascade
);
call isolate_tenants('webhook_deliveries');
