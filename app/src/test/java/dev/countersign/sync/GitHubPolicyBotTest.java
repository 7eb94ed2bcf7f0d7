package dev.countersign.sync;

import dev.countersign.hosts.github.FakeGitHub;

class GitHubPolicyBotTest extends HostedPolicyBotContract<FakeGitHub> {
    @Override
    protected FakeGitHub newHost() {
        return new FakeGitHub();
    }
}
