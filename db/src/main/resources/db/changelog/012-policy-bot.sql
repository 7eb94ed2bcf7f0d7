--liquibase formatted sql

--changeset countersign:repository-files
-- A file that we follow in a repository, whether or not it is there.
create table repository_files (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    -- A branch's own policy, the one that an owner's repositories share, one that is pointed to, or CODEOWNERS.
    kind text not null check (kind in ('OWN', 'SHARED', 'REMOTE', 'CODEOWNERS')),
    -- Empty for the default branch; on a reported project, for every branch.
    ref text not null,
    -- As a pointer gives it; for a shared file, the id of the host's namespace that shares it; else empty.
    path text not null,
    -- What people are told that it is.
    label text not null,
    -- The commit that it was read at. Null until it is read; empty if it has to be tried again.
    sha text,
    -- Until when a simulation has it followed, though no merge request may target the branch.
    asked_until timestamptz,
    -- Whether the branch is protected, or the default one.
    guarded boolean not null,
    -- The hash of its text; null when there is no such file, or no text to be had.
    checksum text,
    -- Why it cannot be used.
    fault text,
    -- What it points to, if it is a pointer that could be followed.
    target_id uuid,
    primary key (organization_id, id),
    unique (organization_id, project_id, kind, ref, path),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, checksum) references blobs initially deferred
);
create index repository_files_shared on repository_files (organization_id, path) where kind = 'SHARED';
create index on repository_files (organization_id, target_id) where target_id is not null;
call isolate_tenants('repository_files');

-- The users, teams and organizations that such a file names, and the number that each stood for.
create table repository_file_names (
    organization_id uuid not null,
    file_id uuid not null,
    kind text not null check (kind in ('USER', 'GROUP')),
    name text not null,
    number bigint,
    primary key (organization_id, file_id, kind, name),
    foreign key (organization_id, file_id) references repository_files on delete cascade
);
create index on repository_file_names (organization_id, kind, number);
call isolate_tenants('repository_file_names');

--changeset countersign:repository-permissions
-- What the host lets each user do. Roles, which are coarser and can also be given here, do not say that.
create table repository_permissions (
    organization_id uuid not null,
    project_id uuid not null,
    user_id uuid not null,
    permission text not null check (permission in ('READ', 'TRIAGE', 'WRITE', 'MAINTAIN', 'ADMIN')),
    primary key (organization_id, project_id, user_id),
    foreign key (organization_id, project_id) references host_repositories on delete cascade,
    foreign key (organization_id, user_id) references users initially deferred
);
call isolate_tenants('repository_permissions');

--changeset countersign:comments
-- A comment on a merge request, or the text of a review once it has been edited.
create table comments (
    organization_id uuid not null,
    merge_request_id uuid not null,
    of_review boolean not null,
    external_id text not null,
    user_id uuid not null,
    body text not null,
    created_at timestamptz not null,
    edited_at timestamptz,
    deleted boolean not null,
    -- Null while the text is its writer's. Else the last text that was, and who changed it, if we know.
    writers_text text,
    changed_by uuid,
    -- The head, diff and target as we knew them when it was written.
    sha text,
    patch_id text,
    target_branch text not null,
    -- Set by a block, and never cleared.
    void_because text,
    primary key (organization_id, merge_request_id, of_review, external_id),
    foreign key (organization_id, merge_request_id) references merge_requests on delete cascade,
    foreign key (organization_id, user_id) references users initially deferred
);
call isolate_tenants('comments');

-- What deliveries have said of who wrote, edited or deleted a comment. Gitea tells that nowhere else.
create table comment_writings (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    iid bigint not null,
    writing json not null,
    digest text not null,
    primary key (organization_id, id),
    unique (organization_id, project_id, iid, digest),
    foreign key (organization_id, project_id) references host_repositories on delete cascade
);
call isolate_tenants('comment_writings');
