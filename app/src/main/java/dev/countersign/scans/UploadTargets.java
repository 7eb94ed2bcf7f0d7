package dev.countersign.scans;

import dev.countersign.access.Caller;
import dev.countersign.access.JobIdentity;
import dev.countersign.access.Permission;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import org.springframework.stereotype.Component;

/** Finds the project that CI reports to. */
@Component
class UploadTargets {
    private final PermittedNamespaces permitted;

    UploadTargets(PermittedNamespaces permitted) {
        this.permitted = permitted;
    }

    /** A job with its host's token may name its repository as the host does, which is all that it knows. */
    Project project(Tx tx, Caller caller, String path) {
        JobIdentity job = caller.credential().job();
        String fullPath = job != null && job.repository().equalsIgnoreCase(path)
                ? Namespaces.get(tx, job.project()).fullPath()
                : path;
        return permitted.project(tx, fullPath, Permission.UPLOAD_SCAN_REPORT);
    }
}
