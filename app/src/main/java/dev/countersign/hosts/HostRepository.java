package dev.countersign.hosts;

/**
 * A repository on a host. Only the id is stable.
 *
 * @param namespaceId that of the organization, group or subgroup that it is directly in
 * @param namespace the full path of that
 */
public record HostRepository(
        String id, String namespaceId, String namespace, String name, String defaultBranch, boolean archived) {
    public String fullName() {
        return namespace + "/" + name;
    }
}
