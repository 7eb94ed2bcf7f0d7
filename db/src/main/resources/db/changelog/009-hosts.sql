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
    -- An access token, or the private key of the GitHub App that app_id names.
    sealed_token text not null,
    app_id text,
    sealed_webhook_secret text not null,
    -- The OAuth application on the host through which people prove that an account is theirs.
    oauth_client_id text,
    sealed_oauth_client_secret text,
    -- The host's id for the account that we act as.
    account_id text not null,
    -- The service account that the host's CI uploads as.
    ci_user_id uuid,
    status_prefix text not null,
    -- Where a repository's own policy-bot file is looked for, and then its owner's.
    policy_path text not null,
    shared_repository text not null,
    shared_policy_path text not null,
    force_shared_policy boolean not null,
    -- Whether repositories' own files only decide, and bind no repository that has not been switched.
    observes_own_policies boolean not null,
    policy_bot_prefix text not null,
    -- From then on we only take back what we have done on the host.
    released_at timestamptz,
    primary key (organization_id, id),
    foreign key (organization_id, ci_user_id) references users initially deferred,
    -- Two connections to one host would make two users of one person.
    unique (organization_id, base_url)
);
call isolate_tenants('host_connections');

-- A connection has a row while its host is down or refuses its credential. No work is tried before retry_at.
create table host_outages (
    organization_id uuid not null,
    connection_id uuid not null,
    kind text not null check (kind in ('UNREACHABLE', 'CREDENTIAL_REJECTED')),
    message text not null,
    since timestamptz not null,
    failures int not null,
    retry_at timestamptz not null,
    primary key (organization_id, connection_id),
    foreign key (organization_id, connection_id) references host_connections on delete cascade
);
call isolate_tenants('host_outages');

-- What a host has said of its rate limit. The account is whatever it counts calls by.
create table host_pauses (
    organization_id uuid not null,
    connection_id uuid not null,
    account text not null,
    -- False when only the work that can wait is paused.
    every_call boolean not null,
    until timestamptz not null,
    primary key (organization_id, connection_id, account, every_call),
    foreign key (organization_id, connection_id) references host_connections on delete cascade
);
call isolate_tenants('host_pauses');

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
-- The tables with wanted and done are work lists of one shape. A row is due while done < wanted, and again at poll_at.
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
    released boolean not null default false,
    -- Patterns over a repository's path in it, and the host's ids of those that they leave out.
    included text[] not null default '{}',
    excluded text[] not null default '{}',
    left_out text[] not null default '{}',
    -- Those of them whose pre-receive hook has been told to let everyone through.
    left_out_hooked text[] not null default '{}',
    wanted bigint not null default 1,
    done bigint not null default 0,
    owed_since timestamptz,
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
    -- The host's id of the subgroup that it is in; null directly in its namespace.
    subgroup_id text,
    -- When the host last gave this id under that name.
    name_confirmed_at timestamptz,
    -- When we last read who may use it; null once that is known to have changed.
    access_read_at timestamptz,
    -- Whether that has ever been read.
    access_known boolean not null default false,
    -- Null until they have been read.
    properties json,
    -- The prefix of the status that its rules were last made to require; null while none has been.
    status_prefix text,
    -- The host no longer shows it to us.
    gone boolean not null default false,
    -- We have made a rule require our status, so its merge requests need one even when no policy applies.
    gated boolean not null default false,
    -- The commit that the policy file was last read from.
    policy_sha text,
    hook_seen_at timestamptz,
    -- When its covered branches were last found as they should be, or put right.
    gates_seen_at timestamptz,
    -- The break-glass accounts' ids as they should be, and as the hook last said that it has them. Null for a hook that keeps none.
    break_glass text not null default '',
    hook_break_glass text,
    -- It has been transferred to somewhere that is not imported.
    departed boolean not null default false,
    -- How far it has been switched from policy-bot, and the checks that were taken off its rules for that.
    bot_switch text check (bot_switch in ('SWITCHING', 'SWITCHED', 'UNDOING')),
    swapped_checks json not null default '[]',
    -- The settings before a write that may have been made and is not in gate_changes yet.
    pending_write json,
    released boolean not null default false,
    -- All its branches at the last poll, while a policy reaches it. They tell a new or renamed branch from an old one.
    branch_names text[] not null default '{}',
    wanted bigint not null default 1,
    done bigint not null default 0,
    owed_since timestamptz,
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
    -- The head that the pre-receive hook was last told may merge.
    hook_allowed_sha text,
    -- Where the last reading left it, on a host that keeps statuses in pipelines and places approvals by their time.
    pipeline json,
    head_since timestamptz,
    -- The last wanted that asked for all of it, for its reviews, and for its comments.
    whole_wanted bigint not null default 1,
    reviews_wanted bigint not null default 0,
    comments_wanted bigint not null default 0,
    -- Whether its comments were read with it, as they are under a policy-bot file.
    follows_comments boolean not null default false,
    -- The present run of events that follow each other closely.
    burst_since timestamptz,
    burst_until timestamptz,
    burst_events int not null default 0,
    -- When the oldest event came that our status on the host has yet to follow.
    event_at timestamptz,
    wanted bigint not null default 1,
    done bigint not null default 0,
    owed_since timestamptz,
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
create index host_merge_requests_timed on host_merge_requests (organization_id) where event_at is not null;
call isolate_tenants('host_merge_requests');

-- What the host shows for a merge request. The id is the merge request's.
create table publications (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    -- Where our status was last sent. Set before the call, so that a crash cannot leave a success that we forgot.
    sha text,
    context text,
    shows_pass boolean not null default false,
    comment_id text,
    comment_hash text,
    -- The hash of the review requests that were last seen to, and all who need no asking any more.
    requests_hash text,
    asked text[] not null default '{}',
    wanted bigint not null default 1,
    done bigint not null default 0,
    owed_since timestamptz,
    poll_at timestamptz,
    retry_at timestamptz,
    failures int not null default 0,
    last_error text,
    primary key (organization_id, id),
    foreign key (organization_id, id) references merge_requests on delete cascade
);
create index on publications (organization_id, connection_id, poll_at);
create index publications_owed on publications (organization_id, connection_id) where done < wanted;
create index publications_passes_owed on publications (organization_id, connection_id) where done < wanted and shows_pass;
call isolate_tenants('publications');

-- Our status as we last saw or left it, so that a change costs no read. The state is null while a post is under way.
create table shown_statuses (
    organization_id uuid not null,
    project_id uuid not null,
    sha text not null,
    context text not null,
    -- JSON; empty on a host whose statuses belong to the commit.
    pipeline text not null,
    state text,
    description text,
    -- The merge request that has left this place, until a pass that it left behind is withdrawn.
    left_by uuid,
    primary key (organization_id, project_id, sha, context, pipeline),
    foreign key (organization_id, project_id) references host_repositories on delete cascade
);
create index shown_statuses_left on shown_statuses (organization_id, left_by) where left_by is not null;
call isolate_tenants('shown_statuses');

-- The id is the project's.
create table host_merge_queues (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    -- The groups that may carry our status. Set before the call, like a publication's.
    groups json not null default '[]',
    wanted bigint not null default 1,
    done bigint not null default 0,
    owed_since timestamptz,
    poll_at timestamptz,
    retry_at timestamptz,
    failures int not null default 0,
    last_error text,
    primary key (organization_id, id),
    foreign key (organization_id, id) references host_repositories on delete cascade
);
call isolate_tenants('host_merge_queues');

-- The commits whose runs we follow in the host's CI.
create table host_commits (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    project_id uuid not null,
    sha text not null,
    created_at timestamptz not null,
    wanted bigint not null default 1,
    done bigint not null default 0,
    owed_since timestamptz,
    poll_at timestamptz,
    retry_at timestamptz,
    failures int not null default 0,
    last_error text,
    primary key (organization_id, id),
    unique (organization_id, project_id, sha),
    foreign key (organization_id, project_id) references host_repositories on delete cascade
);
create index on host_commits (organization_id, connection_id, poll_at);
create index host_commits_owed on host_commits (organization_id, connection_id) where done < wanted;
call isolate_tenants('host_commits');

-- The artifacts that have been read, so that none is downloaded twice.
create table host_artifacts (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    sha text not null,
    external_id text not null,
    pipeline text not null,
    name text not null,
    -- The type of scan, if its job declared one.
    scanner text,
    -- Why its reports could not be taken, and whether that still counts as a failed scan.
    error text,
    fails_scan boolean not null,
    -- A download that the host refused may work a little later.
    tries_left int not null,
    fetched_at timestamptz not null,
    primary key (organization_id, id),
    unique (organization_id, project_id, sha, external_id),
    foreign key (organization_id, project_id) references host_repositories on delete cascade
);
create index host_artifacts_failing on host_artifacts (organization_id, project_id) where fails_scan;
call isolate_tenants('host_artifacts');

-- What is done for a connection as a whole. The id is the connection's.
create table host_upkeep (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    -- By the host's clock. It has nothing left to deliver from before then.
    redelivered_until timestamptz,
    wanted bigint not null default 1,
    done bigint not null default 0,
    owed_since timestamptz,
    poll_at timestamptz,
    retry_at timestamptz,
    failures int not null default 0,
    last_error text,
    primary key (organization_id, id),
    foreign key (organization_id, connection_id) references host_connections on delete cascade
);
call isolate_tenants('host_upkeep');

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

create table host_subgroups (
    organization_id uuid not null,
    host_namespace_id uuid not null,
    external_id text not null,
    -- The host's id of its parent, and its path below the namespace.
    parent_id text not null,
    path text not null,
    group_id uuid not null,
    primary key (organization_id, host_namespace_id, external_id),
    foreign key (organization_id, host_namespace_id) references host_namespaces on delete cascade,
    foreign key (organization_id, group_id) references namespaces on delete cascade
);
call isolate_tenants('host_subgroups');

--changeset countersign:webhook-deliveries
create table webhook_deliveries (
    organization_id uuid not null,
    id uuid not null,
    connection_id uuid not null,
    external_id text,
    event text not null,
    outcome text not null check (outcome in ('ROUTED', 'IGNORED', 'UNKNOWN_TARGET')),
    -- What it asked for, in words.
    summary text not null,
    received_at timestamptz not null,
    replayed_at timestamptz,
    body bytea not null,
    primary key (organization_id, id),
    unique (organization_id, connection_id, external_id),
    foreign key (organization_id, connection_id) references host_connections on delete cascade
);
create index on webhook_deliveries (organization_id, connection_id, id);
call isolate_tenants('webhook_deliveries');

--changeset countersign:backlog-age splitStatements:false
-- Keeps since when a row of a backlog has been owed work without getting any, whichever statement asks for it.
create function note_owed_since() returns trigger language plpgsql as $$
begin
    new.owed_since := case
        when new.done >= new.wanted then null
        when tg_op = 'UPDATE' and old.done = new.done then coalesce(old.owed_since, now())
        else now() end;
    return new;
end
$$;
create trigger owed_since before insert or update on host_namespaces for each row execute function note_owed_since();
create trigger owed_since before insert or update on host_repositories for each row execute function note_owed_since();
create trigger owed_since before insert or update on host_merge_requests for each row execute function note_owed_since();
create trigger owed_since before insert or update on publications for each row execute function note_owed_since();
create trigger owed_since before insert or update on host_merge_queues for each row execute function note_owed_since();
create trigger owed_since before insert or update on host_commits for each row execute function note_owed_since();
create trigger owed_since before insert or update on host_upkeep for each row execute function note_owed_since();
