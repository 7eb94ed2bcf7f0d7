package dev.countersign.scans;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toCollection;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** How far the scans of a head commit have come. */
final class HeadScans {
    private final List<StoredReport> reports;
    private final Map<String, PipelineStatus> pipelines;
    private final boolean endsAreTold;
    private final boolean timedOut;
    private final @Nullable String asking;

    /**
     * A pipeline that is known only from its uploads is waited for only where CI is in the habit of telling us of ends.
     *
     * @param endsAreTold whether the baseline's pipelines were ended
     * @param asking a pipeline that waits for the answer, so that its end cannot be waited for
     */
    HeadScans(
            List<StoredReport> reports,
            Map<String, PipelineStatus> pipelines,
            boolean endsAreTold,
            boolean timedOut,
            @Nullable String asking) {
        this.asking = asking;
        this.reports = reports;
        this.pipelines = pipelines;
        this.endsAreTold = endsAreTold || pipelines.values().stream().anyMatch(PipelineStatus::hasEnded);
        this.timedOut = timedOut;
    }

    /**
     * What is still to come; nothing once the scans are complete. They are when the pipelines have ended; where nobody
     * tells us that, when every expected scan has reported; or after the timeout.
     */
    List<String> awaited(Collection<String> expectedScans) {
        boolean allEnded = !pipelines.isEmpty() && pipelines.values().stream().allMatch(PipelineStatus::hasEnded);
        if (timedOut || allEnded) {
            return List.of();
        }
        Set<String> awaited = new TreeSet<>(expectedScans);
        pipelines.forEach((name, status) -> {
            if (isAwaited(status) && !name.equals(asking)) {
                awaited.add("the end of " + (name.isEmpty() ? "its pipeline" : "pipeline " + name));
            }
        });
        return List.copyOf(awaited);
    }

    /** The scans that have reported, with no run among them that went to its end. */
    Set<Scan> failed() {
        Set<Scan> failed = reports.stream().map(StoredReport::scan).collect(toCollection(HashSet::new));
        reports.stream()
                .filter(report -> report.succeeded()
                        && !wasCutShort(pipelines.get(requireNonNullElse(report.pipeline(), Pipelines.UNNAMED))))
                .forEach(report -> failed.remove(report.scan()));
        return failed;
    }

    boolean someWasCutShort() {
        return pipelines.values().stream().anyMatch(this::wasCutShort);
    }

    private boolean isAwaited(PipelineStatus status) {
        return status == PipelineStatus.RUNNING || (status == PipelineStatus.REPORTING && endsAreTold);
    }

    private boolean wasCutShort(@Nullable PipelineStatus status) {
        return status != null && (status.wasCutShort() || (timedOut && status == PipelineStatus.RUNNING));
    }
}
