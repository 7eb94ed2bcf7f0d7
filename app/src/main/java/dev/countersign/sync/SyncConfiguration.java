package dev.countersign.sync;

import dev.countersign.connections.HostClients;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.jobs.Worker;
import java.time.Duration;
import java.util.List;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Configuration(proxyBeanMethods = false)
class SyncConfiguration {
    static final String READER = "read-hosts";
    static final String PUBLISHER = "publish";

    private final Transactions transactions;
    private final HostClients clients;
    private final Duration pollInterval;

    SyncConfiguration(
            Transactions transactions,
            HostClients clients,
            @Value("${countersign.poll-interval}") Duration pollInterval) {
        this.transactions = transactions;
        this.clients = clients;
        this.pollInterval = pollInterval;
    }

    @Bean
    Worker hostReader(MergeRequestMirror mergeRequests, NamespaceMirror namespaces, RepositoryMirror repositories) {
        return new HostWorker(
                READER, List.of(mergeRequests, namespaces, repositories), transactions, clients, pollInterval);
    }

    @Bean
    Worker hostPublisher(Publisher publisher) {
        return new HostWorker(PUBLISHER, List.of(publisher), transactions, clients, pollInterval);
    }
}
