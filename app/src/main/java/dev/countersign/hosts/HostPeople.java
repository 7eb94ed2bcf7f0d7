package dev.countersign.hosts;

import java.util.List;

/**
 * Who belongs to a namespace. Accounts that cannot log in are left out, where the host tells us of them.
 *
 * @param members owners included. Someone who belongs to a subgroup alone is not among them
 * @param subgroups at every depth, each after its parent
 */
public record HostPeople(
        List<HostAccount> members, List<HostAccount> owners, List<Team> teams, List<Subgroup> subgroups) {
    /** People, and no repositories. */
    public record Team(String id, String name, List<HostAccount> members) {}

    /**
     * A namespace inside another, with its own people and repositories.
     *
     * @param parentId another subgroup's, or the namespace's
     * @param path the last step of its full path
     * @param members its direct ones, owners included
     */
    public record Subgroup(
            String id, String parentId, String path, List<HostAccount> members, List<HostAccount> owners) {}
}
