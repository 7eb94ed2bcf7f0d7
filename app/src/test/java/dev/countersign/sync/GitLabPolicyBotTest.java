package dev.countersign.sync;

import dev.countersign.hosts.gitlab.FakeGitLab;

class GitLabPolicyBotTest extends HostedPolicyBotContract<FakeGitLab> {
    @Override
    protected FakeGitLab newHost() {
        return new FakeGitLab();
    }
}
