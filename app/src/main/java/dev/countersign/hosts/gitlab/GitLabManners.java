package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Manners;

/**
 * How GitLab's APIs are called.
 *
 * @param prefix what lies between the front page and a call's path
 * @param account empty but for endpoints with a limit of their own, which then stops no other call
 */
record GitLabManners(HostEndpoint endpoint, String prefix, String account) implements Manners {
    @Override
    public String product() {
        return "GitLab";
    }

    @Override
    public String root() {
        return Api.frontPage(endpoint.baseUrl()) + prefix;
    }

    @Override
    public String authorization() {
        return "Bearer " + endpoint.secret().strip();
    }

    @Override
    public String whenUnauthenticated() {
        return "The token is wrong, has expired or was revoked.";
    }
}
