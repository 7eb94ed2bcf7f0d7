package dev.countersign.branches;

import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.List;

/** What policies have against a push. */
public interface PushVetoes {
    /** A sentence for each policy that forbids the push, naming it. */
    List<String> against(Tx tx, Project project, String branch, PushKind kind);
}
