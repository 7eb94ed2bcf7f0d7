package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostAdapter;
import dev.countersign.hosts.rest.Transport;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** One adapter for each dialect. */
@Configuration(proxyBeanMethods = false)
class GiteaAdapters {
    @Bean
    HostAdapter giteaAdapter(Transport transport) {
        return new GiteaAdapter(transport, Dialect.GITEA);
    }

    @Bean
    HostAdapter forgejoAdapter(Transport transport) {
        return new GiteaAdapter(transport, Dialect.FORGEJO);
    }
}
