package dev.countersign.platform.jobs;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.boot.config.DbSchedulerStarter;
import dev.countersign.platform.live.ChangeFeed;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Starts the two schedulers unless this replica only serves requests, and has them look for work at once, wherever they run. */
@Component
final class Schedulers implements DbSchedulerStarter {
    /** No organization has this id. It is the topic on which replicas wake each other. */
    private static final UUID NEW_WORK = new UUID(0, 2);

    // These are looked up late, because the schedulers run the workers, which wake each other.
    private final ObjectProvider<Scheduler> own;
    private final ObjectProvider<HostScheduler> forHosts;
    private final ChangeFeed replicas;
    private final boolean runHere;

    Schedulers(
            ObjectProvider<Scheduler> own,
            ObjectProvider<HostScheduler> forHosts,
            ChangeFeed replicas,
            @Value("${countersign.run-workers}") boolean runHere) {
        this.own = own;
        this.forHosts = forHosts;
        this.replicas = replicas;
        this.runHere = runHere;
    }

    Scheduler of(Worker worker) {
        return worker.callsHosts() ? forHosts.getObject().scheduler() : own.getObject();
    }

    /** Without Redis, another replica finds the work at its next poll. */
    void wake(Set<Scheduler> withNewWork) {
        if (runHere) {
            withNewWork.forEach(Scheduler::triggerCheckForDueExecutions);
        } else if (!withNewWork.isEmpty()) {
            replicas.announce(NEW_WORK, List.of(NEW_WORK));
        }
    }

    @Override
    @EventListener(ApplicationReadyEvent.class)
    public void doStart() {
        if (runHere) {
            Set<Scheduler> both = Set.of(own.getObject(), forHosts.getObject().scheduler());
            both.forEach(Scheduler::start);
            replicas.of(NEW_WORK, NEW_WORK).subscribe(signal -> wake(both));
        }
    }
}
