package dev.countersign.hosts;

import java.util.List;

/**
 * Who belongs to a namespace. Accounts that cannot log in are left out, where the host tells us of them.
 *
 * @param members everyone, owners included
 */
public record HostPeople(List<HostAccount> members, List<HostAccount> owners, List<Team> teams) {
    public record Team(String id, String name, List<HostAccount> members) {}
}
