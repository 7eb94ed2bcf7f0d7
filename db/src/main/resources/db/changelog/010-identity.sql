--liquibase formatted sql

--changeset countersign:identity-providers
create table issuer_directory (
    issuer text not null,
    audience text not null,
    organization_id uuid not null references organization_directory on delete cascade,
    claimed_at timestamptz not null,
    primary key (issuer, audience)
);
grant select, insert, delete on issuer_directory to countersign_runtime;

create table identity_providers (
    organization_id uuid not null references organizations on delete cascade,
    id uuid not null,
    name text not null,
    issuer text not null,
    audiences text[] not null,
    keys_url text not null,
    username_claim text not null,
    groups_claim text not null,
    -- For logging in to our pages. The secret is null for a public client.
    login_client_id text,
    sealed_login_secret text,
    authorization_url text,
    token_url text,
    primary key (organization_id, id),
    unique (organization_id, issuer)
);
call isolate_tenants('identity_providers');

create table group_mappings (
    organization_id uuid not null,
    id uuid not null,
    provider_id uuid not null,
    claim_value text not null,
    namespace_id uuid not null,
    role text not null,
    custom_role_id uuid,
    primary key (organization_id, id),
    unique (organization_id, provider_id, claim_value, namespace_id),
    foreign key (organization_id, provider_id) references identity_providers on delete cascade,
    foreign key (organization_id, namespace_id) references namespaces on delete cascade,
    foreign key (organization_id, custom_role_id) references custom_roles initially deferred
);
call isolate_tenants('group_mappings');

-- By issuer and not by provider, so that people are who they were when a provider is registered again.
create table identities (
    organization_id uuid not null,
    issuer text not null,
    subject text not null,
    -- The user that the first login created.
    user_id uuid not null,
    -- The groups claim of the newest token, and when that was issued.
    groups text[] not null,
    claimed_at timestamptz not null,
    -- The end of the last block. Logins from before it stay void.
    trusted_since timestamptz,
    last_refused_at timestamptz,
    primary key (organization_id, issuer, subject),
    unique (organization_id, user_id),
    foreign key (organization_id, user_id) references users on delete cascade
);
call isolate_tenants('identities');

-- A browser that has logged in to our pages, with an access token or at a provider. It ends with either.
create table page_sessions (
    organization_id uuid not null,
    token_hash text not null,
    access_token_id uuid,
    provider_id uuid,
    -- The ID token's sub, iat and auth_time.
    subject text,
    issued_at timestamptz,
    logged_in_at timestamptz,
    expires_at timestamptz not null,
    primary key (organization_id, token_hash),
    foreign key (organization_id, access_token_id) references access_tokens on delete cascade,
    foreign key (organization_id, provider_id) references identity_providers on delete cascade,
    check ((access_token_id is null) <> (provider_id is null))
);
call isolate_tenants('page_sessions');
