--liquibase formatted sql

--changeset countersign:gates
-- A change on the host that would have got a branch out from under a policy. It stays until someone accepts it.
create table branch_holds (
    organization_id uuid not null,
    project_id uuid not null,
    kind text not null check (kind in ('RENAMED', 'DEFAULT_CHANGED', 'UNPROTECTED', 'PUSHES_OPENED', 'TIP_REPLACED')),
    -- The branch as it is called now, or the rule.
    name text not null,
    -- For the first two kinds, what policies go on taking the branch for.
    former_name text,
    was_default boolean not null,
    -- Accepted, and waiting for the change to be made on the host again.
    accepted boolean not null default false,
    created_at timestamptz not null,
    primary key (organization_id, project_id, kind, name),
    foreign key (organization_id, project_id) references projects on delete cascade
);
call isolate_tenants('branch_holds');

-- How each branch that a policy covers stood on its host when we last looked.
create table gated_branches (
    organization_id uuid not null,
    project_id uuid not null,
    name text not null,
    -- The tip, up to which every change has been accounted for.
    sha text not null,
    rule text not null,
    requires_status boolean not null,
    -- Nobody may push to it but those whom its policies let.
    closed boolean not null,
    open_to_writers boolean not null,
    force_pushes boolean not null,
    primary key (organization_id, project_id, name),
    foreign key (organization_id, project_id) references projects on delete cascade
);
call isolate_tenants('gated_branches');

-- What reached a covered branch without a pass.
create table gate_bypasses (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    kind text not null check (kind in ('MERGE', 'PUSH', 'FORCE_PUSH', 'DELETE')),
    branch text not null,
    sha text not null,
    iid bigint,
    user_id uuid,
    -- The policies' bypass_settings name the user.
    permitted boolean not null,
    reason text not null,
    detected_at timestamptz not null,
    -- It was a break-glass account, so someone has to review it.
    break_glass boolean not null default false,
    reviewed_by uuid,
    reviewed_at timestamptz,
    review_comment text,
    primary key (organization_id, id),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, user_id) references users initially deferred
);
create index on gate_bypasses (organization_id, project_id, id);
call isolate_tenants('gate_bypasses', 'select, insert, update (reviewed_by, reviewed_at, review_comment)');

-- The branches from which we opened a merge request on someone's behalf.
create table policy_proposals (
    organization_id uuid not null,
    project_id uuid not null,
    branch text not null,
    user_id uuid not null,
    -- Null until the host has opened the merge request.
    iid bigint,
    primary key (organization_id, project_id, branch),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, user_id) references users initially deferred
);
call isolate_tenants('policy_proposals', 'select, insert, update');
