--liquibase formatted sql

--changeset countersign:scans
-- Reports of one commit accumulate: a clean upload cannot erase a finding.
create table scan_reports (
    organization_id uuid not null,
    id uuid not null,
    project_id uuid not null,
    sha text not null,
    scanner text not null,
    tool text not null,
    format text not null,
    succeeded boolean not null,
    -- Whether the uploader may say what is already on a branch. Only such reports make a finding old.
    baseline boolean not null,
    finding_count int not null,
    findings_hash text not null,
    uploaded_by uuid not null,
    uploaded_at timestamptz not null,
    primary key (organization_id, id),
    unique (organization_id, project_id, sha, scanner, tool, succeeded, baseline, findings_hash),
    foreign key (organization_id, project_id) references projects on delete cascade,
    foreign key (organization_id, findings_hash) references blobs initially deferred,
    foreign key (organization_id, uploaded_by) references users initially deferred
);
call isolate_tenants('scan_reports');

-- Commits that are known to be on the default branch. Their reports give the project's vulnerabilities.
create table default_branch_commits (
    organization_id uuid not null,
    project_id uuid not null,
    sha text not null,
    primary key (organization_id, project_id, sha),
    foreign key (organization_id, project_id) references projects on delete cascade
);
call isolate_tenants('default_branch_commits');

create table vulnerabilities (
    organization_id uuid not null,
    project_id uuid not null,
    fingerprint text not null,
    state text not null check (state in ('DETECTED', 'CONFIRMED', 'DISMISSED', 'RESOLVED')),
    detected_at timestamptz not null,
    finding json not null,
    primary key (organization_id, project_id, fingerprint),
    foreign key (organization_id, project_id) references projects on delete cascade
);
call isolate_tenants('vulnerabilities');
