package dev.countersign.organizations;

import static dev.countersign.db.Tables.COMPLIANCE_FRAMEWORKS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.access.NodeSource;
import dev.countersign.access.Permission;
import dev.countersign.access.Persons;
import java.util.Optional;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** What {@code node(id:)} finds here. */
@Configuration(proxyBeanMethods = false)
class OrganizationNodes {
    @Bean
    NodeSource<Organization> organizationSource() {
        return NodeSource.ofResource(
                Organization.TYPE,
                Organization.class,
                (tx, key) ->
                        Optional.of(key).filter(tx.organizationId()::equals).map(own -> Organizations.current(tx)),
                Permission.READ_ORGANIZATION);
    }

    @Bean
    NodeSource<Group> groupSource() {
        return NodeSource.ofResource(
                "Group",
                Group.class,
                (tx, key) ->
                        Namespaces.groups(tx, NAMESPACES.ID.eq(key)).stream().findFirst(),
                Permission.READ_GROUP);
    }

    @Bean
    NodeSource<Project> projectSource() {
        return NodeSource.ofResource(
                Project.TYPE,
                Project.class,
                (tx, key) -> Namespaces.all(tx, NAMESPACES.ID.eq(key)).stream()
                        .filter(Project.class::isInstance)
                        .map(Project.class::cast)
                        .findFirst(),
                Permission.READ_PROJECT);
    }

    @Bean
    NodeSource<User> userSource() {
        return NodeSource.ofResource(
                "User",
                User.class,
                (tx, key) -> tx.sql()
                        .fetchOptional(USERS, USERS.ID.eq(Persons.of(key)), USERS.DELETED_AT.isNull())
                        .map(User::of),
                Permission.READ_USER);
    }

    @Bean
    NodeSource<ComplianceFramework> frameworkSource() {
        return NodeSource.ofResource(
                ComplianceFramework.TYPE,
                ComplianceFramework.class,
                (tx, key) -> ComplianceFrameworks.all(tx, COMPLIANCE_FRAMEWORKS.ID.eq(key)).stream()
                        .findFirst(),
                Permission.READ_COMPLIANCE_FRAMEWORK);
    }
}
