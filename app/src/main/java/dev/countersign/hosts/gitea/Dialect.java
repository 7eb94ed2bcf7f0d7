package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostKind;

/** Gitea and its fork Forgejo, whose APIs differ in little. */
enum Dialect {
    GITEA(HostKind.GITEA, "Gitea", "block_admin_merge_override"),
    FORGEJO(HostKind.FORGEJO, "Forgejo", "apply_to_admins");

    private final HostKind kind;
    private final String product;
    private final String bindsAdmins;

    Dialect(HostKind kind, String product, String bindsAdmins) {
        this.kind = kind;
        this.product = product;
        this.bindsAdmins = bindsAdmins;
    }

    HostKind kind() {
        return kind;
    }

    String product() {
        return product;
    }

    /** A rule's setting that keeps administrators from overriding it. */
    String bindsAdmins() {
        return bindsAdmins;
    }

    /** Forgejo also sends copies under Gitea's names, which it need not keep. */
    String header(String name) {
        return "X-" + product + "-" + name;
    }

    /** On Forgejo, plain names go ahead of globs, and globs go by age. */
    boolean ordersRulesByPriority() {
        return this == GITEA;
    }

    /** Forgejo refuses every force push to a protected branch. */
    boolean canAllowForcePushes() {
        return this == GITEA;
    }

    boolean deliversStatuses() {
        return this == GITEA;
    }

    /** Where the host shows its own signing key, if that is an SSH key. */
    String sshSigningKey() {
        return this == GITEA ? "/signing-key.pub" : "/signing-key.ssh";
    }

    Dialect other() {
        return this == GITEA ? FORGEJO : GITEA;
    }

    /** For a connection of this kind that leads to the other. */
    HostException wrongKind() {
        return HostException.refused("This host is " + other().product + ", not " + product
                + ", and protects branches with other settings. Connect it with the kind " + other().kind + ".");
    }
}
