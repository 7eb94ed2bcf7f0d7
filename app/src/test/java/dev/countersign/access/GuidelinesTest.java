package dev.countersign.access;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.countersign.testing.Programs;
import dev.countersign.testing.TestServer;
import dev.countersign.web.pages.Page;
import graphql.schema.GraphQLEnumType;
import graphql.schema.GraphQLObjectType;
import graphql.schema.GraphQLSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.springframework.graphql.execution.GraphQlSource;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerMapping;

/** Role files are the only source of permissions, and everything that can be called says which one it takes. */
class GuidelinesTest {
    /** They hold nothing of their own: each is the answer of a field that declares its permission. */
    private static final Pattern CARRIERS = Pattern.compile(
            "__.*|.*(Payload|Edge)|(?!HostConnection$).*Connection|PageInfo|MutationError|Check|CheckReason");

    private final GraphQLSchema schema = TestServer.bean(GraphQlSource.class).schema();

    static Stream<HandlerMethod> routes() {
        return TestServer.context()
                .getBean("requestMappingHandlerMapping", RequestMappingHandlerMapping.class)
                .getHandlerMethods()
                .values()
                .stream()
                .filter(route -> !org.springframework.boot.webmvc.error.ErrorController.class.isAssignableFrom(
                        route.getBeanType()));
    }

    @Test
    void everyGraphQlFieldDeclaresAPermission() {
        List<String> undeclared = schema.getAllTypesAsList().stream()
                .filter(type -> type instanceof GraphQLObjectType
                        && !CARRIERS.matcher(type.getName()).matches())
                .map(GraphQLObjectType.class::cast)
                .flatMap(type -> type.getFields().stream()
                        .filter(field -> RequiresDirective.on(field)
                                .or(() -> RequiresDirective.on(type))
                                .filter(permission -> !permission.isPrivate())
                                .isEmpty())
                        .map(field -> type.getName() + "." + field.getName()))
                .toList();

        assertThat(undeclared).as("node takes that of the type which it finds").containsExactly("Query.node");
        assertThat(schema.getMutationType().getField("groupDelete").getDescription())
                .endsWith("Takes `delete_group`.");
    }

    @Test
    void everyRouteDeclaresAPermissionOrWhyItIsOpen() {
        assertThat(routes())
                .isNotEmpty()
                .allMatch(route -> route.getBeanType().isAnnotationPresent(Page.class)
                        // PagesTest holds them to a login, and ArchitectureTest to the API.
                        ? !route.hasMethodAnnotation(Requires.class)
                        : route.hasMethodAnnotation(Requires.class) != route.hasMethodAnnotation(Open.class));
    }

    @Test
    void everyPermissionIsInARoleFile() {
        assertThat(Stream.of(Role.values())
                        .flatMap(role -> RoleTexts.of(role).stream())
                        .distinct())
                .containsExactlyInAnyOrder(Permission.values());
    }

    @Test
    void everyPublicPermissionIsAskedForSomewhereAndNoPrivateOneIs() throws IOException {
        StringBuilder source = new StringBuilder();
        try (Stream<Path> files = Files.walk(Programs.checkout().resolve("app/src/main/java"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {

                // Listing it on a resource or preventing it is not asking for it.
                if (!file.getParent().endsWith("access")) {
                    source.append(Files.readString(file).replaceAll("(CONCERNING =|isConcernedBy\\()[^;]*;", ""));
                }
            }
        }
        assertThat(Permission.values())
                .filteredOn(permission -> Pattern.compile("Permission\\." + permission + "\\b")
                        .matcher(source)
                        .find())
                .containsExactlyElementsOf(Stream.of(Permission.values())
                        .filter(each -> !each.isPrivate())
                        .toList());
    }

    @Test
    void aPrivatePermissionEnablesExactlyOnePublicOne() {
        assertThat(Stream.of(Enablement.values()).map(each -> each.held))
                .containsExactlyInAnyOrderElementsOf(Stream.of(Permission.values())
                        .filter(Permission::isPrivate)
                        .toList());
        assertThat(Stream.of(Enablement.values()).map(each -> each.enabled))
                .doesNotHaveDuplicates()
                .noneMatch(Permission::isPrivate);
    }

    /** Code that cannot see a caller's role, or make a grant or a caller, has no way to allow anything. */
    @Test
    void nothingGrantsInCode() {
        JavaClasses source = new ClassFileImporter()
                .withImportOption(new ImportOption.DoNotIncludeTests())
                .importPackages("dev.countersign");
        noClasses()
                .that()
                .doNotBelongToAnyOf(Authorizer.class, Rules.class, Delegation.class, Caller.class)
                .should()
                .callMethod(Caller.class, "role")
                .orShould()
                .callConstructorWhere(com.tngtech.archunit.base.DescribedPredicate.describe(
                        "makes a caller or an answer",
                        call -> call.getTargetOwner().isEquivalentTo(Caller.class)
                                || call.getTargetOwner().isEquivalentTo(Explanation.class)))
                .check(source);
        noClasses()
                .that()
                .belongToAnyOf(Authorizer.class, Rules.class, Standings.class, RoleFiles.class)
                .should()
                .accessFieldWhere(com.tngtech.archunit.base.DescribedPredicate.describe(
                        "names one role or one permission",
                        access -> access.getTarget().getRawType().isEquivalentTo(Role.class)
                                ? access.getTargetOwner().isEquivalentTo(Role.class)
                                : access.getTargetOwner().isEquivalentTo(Permission.class)))
                .check(source);
    }

    /** Someone with several roles is said to have the highest, which holds only if each includes the one below. */
    @Test
    void eachMemberRoleIncludesTheOneBelow() {
        Set<Permission> below = Set.of();
        for (Role role : Stream.concat(Role.MEMBER_ROLES.stream(), Stream.of(Role.ORGANIZATION_OWNER))
                .toList()) {
            assertThat(RoleTexts.of(role)).as(role.key()).containsAll(below).hasSizeGreaterThan(below.size());
            below = RoleTexts.of(role);
        }
        assertThat(RoleTexts.of(Role.OWNER))
                .containsExactlyInAnyOrderElementsOf(Stream.of(Permission.values())
                        .filter(Permission::isHeldOnNamespaces)
                        .toList());
    }

    @Test
    void thePermissionTableIsTheGeneratedOne() throws IOException {
        Path page = Programs.checkout().resolve("docs/permission-table.md");
        String table = PermissionTable.render((GraphQLEnumType) schema.getType("Permission"));
        if (Boolean.getBoolean("regenerate")) {
            Files.writeString(page, table);
        }
        assertThat(page).as("Run: ops/test -Dtest=GuidelinesTest -Dregenerate").hasContent(table);
    }
}
