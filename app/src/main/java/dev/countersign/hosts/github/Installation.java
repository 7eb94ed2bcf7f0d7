package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostNamespace;
import dev.countersign.hosts.rest.Json;
import java.util.Optional;

/** The App on one account. An account has at most one, and gets a new id each time it installs the App. */
record Installation(String id, long appId, HostNamespace account, boolean suspended) {
    static Installation read(Json json) {
        Json account = json.at("account");
        return new Installation(
                json.id(),
                json.at("app_id").number(),
                new HostNamespace(account.id(), account.at("login").text()),
                !json.at("suspended_at").isAbsent());
    }

    static HostException missing(String account) {
        return HostException.refused(notOn(account));
    }

    static String notOn(String account) {
        return "The GitHub App is not installed on " + account + ". An owner there can install it from the App's page.";
    }

    /** A sentence on it, if it is suspended. */
    Optional<String> suspension() {
        return Optional.of("The GitHub App's installation on " + account.name()
                        + " is suspended. Unsuspend it in that account's settings, under GitHub Apps.")
                .filter(any -> suspended);
    }

    Installation active() {
        suspension().ifPresent(sentence -> {
            throw HostException.refused(sentence);
        });
        return this;
    }
}
