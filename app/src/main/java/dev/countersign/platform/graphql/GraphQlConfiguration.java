package dev.countersign.platform.graphql;

import dev.countersign.platform.Limits;
import graphql.analysis.MaxQueryDepthInstrumentation;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.graphql.execution.RuntimeWiringConfigurer;

@Configuration(proxyBeanMethods = false)
class GraphQlConfiguration {
    @Bean
    RuntimeWiringConfigurer scalars() {
        return wiring -> wiring.scalar(JsonScalar.TYPE).scalar(TimeScalar.TYPE);
    }

    @Bean
    MaxQueryDepthInstrumentation depthLimit(Limits limits) {
        return new MaxQueryDepthInstrumentation(limits.graphqlDepth());
    }
}
