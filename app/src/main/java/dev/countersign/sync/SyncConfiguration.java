package dev.countersign.sync;

import dev.countersign.connections.HostClients;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.jobs.Worker;
import dev.countersign.platform.live.ChangeFeed;
import java.time.Duration;
import java.util.List;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Configuration(proxyBeanMethods = false)
class SyncConfiguration {
    static final String READER = "read-hosts";
    static final String PUBLISHER = "publish";
    static final String FETCHER = "fetch-reports";

    private final Transactions transactions;
    private final HostClients clients;
    private final OutageWatch outages;
    private final ChangeFeed changes;
    private final PageAddresses pages;
    private final Duration pollInterval;

    SyncConfiguration(
            Transactions transactions,
            HostClients clients,
            OutageWatch outages,
            ChangeFeed changes,
            PageAddresses pages,
            @Value("${countersign.poll-interval}") Duration pollInterval) {
        this.transactions = transactions;
        this.clients = clients;
        this.outages = outages;
        this.changes = changes;
        this.pages = pages;
        this.pollInterval = pollInterval;
    }

    @Bean
    Worker hostReader(MergeRequestMirror mergeRequests, NamespaceMirror namespaces, RepositoryMirror repositories) {
        return worker(READER, mergeRequests, namespaces, repositories);
    }

    @Bean
    Worker hostPublisher(Publisher publisher, MergeQueuePublisher queues) {
        return worker(PUBLISHER, queues, publisher);
    }

    /** Apart from the reader, so that no review waits for a download. */
    @Bean
    Worker hostFetcher(Upkeep upkeep, RunMirror runs) {
        return worker(FETCHER, upkeep, runs);
    }

    private Worker worker(String name, HostTask... tasks) {
        return new HostWorker(name, List.of(tasks), transactions, clients, outages, changes, pages, pollInterval);
    }
}
