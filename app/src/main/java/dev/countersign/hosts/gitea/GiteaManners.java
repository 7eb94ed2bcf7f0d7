package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Manners;

/** How Gitea's API is called. */
record GiteaManners(Dialect dialect, HostEndpoint endpoint) implements Manners {
    @Override
    public String product() {
        return dialect.product();
    }

    @Override
    public String root() {
        return Api.frontPage(endpoint.baseUrl()) + "/api/v1";
    }

    @Override
    public String authorization() {
        return "token " + endpoint.secret().strip();
    }
}
