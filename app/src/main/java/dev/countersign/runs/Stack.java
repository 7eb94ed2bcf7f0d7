package dev.countersign.runs;

import dev.countersign.db.tables.records.StacksRecord;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A deployment target of a project. Its name never changes, since pipelines and policies go by it. */
record Stack(UUID key, UUID projectKey, String name, Settings settings) {
    static final String TYPE = "Stack";

    /** Without a worker pool, it uses the public one. */
    record Settings(
            String description,
            String branch,
            List<String> labels,
            boolean autoDeploy,
            @Nullable WorkerPool workerPool,
            List<Attachment> policies) {}

    record WorkerPool(String name, List<String> labels) {}

    /** A policy that is attached by name. It stays attached if it is renamed, or replaced by another of that name. */
    record Attachment(String name, List<UUID> keys) {
        boolean isOf(RunPolicy policy) {
            return name.equals(policy.listed().name())
                    || keys.contains(policy.link().key());
        }
    }

    static Stack of(StacksRecord row) {
        return new Stack(
                row.getId(), row.getProjectId(), row.getName(), StoredJson.read(row.getSettings(), Settings.class));
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    /** Those of its project's policies that decide its runs. */
    List<RunPolicy> attachedAmong(List<RunPolicy> ofProject) {
        return ofProject.stream()
                .filter(policy -> policy.listed().listing().autoattachesTo(settings.labels())
                        || settings.policies().stream().anyMatch(attachment -> attachment.isOf(policy)))
                .toList();
    }

    String reference(Project project) {
        return project.fullPath() + ":" + name;
    }
}
