package dev.countersign;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    /** Ground floor first. */
    private static final List<List<String>> FLOORS = List.of(
            List.of("engine", "platform"),
            List.of("reports", "hosts", "access", "rego"),
            List.of("audit"),
            List.of("organizations"),
            List.of("identity", "connections", "branches", "mergerequests"),
            List.of("scans", "policies"),
            List.of("decisions", "runs"),
            List.of("waivers", "previews", "evidence"),
            List.of("sync"),
            List.of("compat", "web"),
            List.of("cli"));

    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .withImportOption(location -> !location.contains("/dev/countersign/db/"))
            .importPackages("dev.countersign");

    @Test
    void aPackageImportsOnlyFromFloorsBelowIt() {
        for (int floor = 0; floor < FLOORS.size(); floor++) {
            for (String name : FLOORS.get(floor)) {
                String[] notBelow = packages(
                        FLOORS.stream().skip(floor).flatMap(List::stream).filter(other -> !other.equals(name)));
                noClasses()
                        .that()
                        .resideInAnyPackage(packages(Stream.of(name)))
                        .should()
                        .dependOnClassesThat()
                        .resideInAnyPackage(notBelow)
                        .check(SOURCE);
            }
        }
    }

    @Test
    void everyPackageHasAFloor() {
        classes()
                .that()
                .resideOutsideOfPackage("dev.countersign")
                .should()
                .resideInAnyPackage(packages(FLOORS.stream().flatMap(List::stream)))
                .check(SOURCE);
    }

    @Test
    void theEngineAndTheReportReadersArePure() {
        String[] pure = packages(Stream.of("engine", "reports"));
        noClasses()
                .that()
                .resideInAnyPackage(pure)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "org.springframework..",
                        "org.jooq..",
                        "java.sql..",
                        "java.net.http..",
                        "java.nio.file..",
                        "dev.countersign.db..",
                        "dev.countersign.platform..")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(
                        Clock.class,
                        ProcessBuilder.class,
                        Runtime.class,
                        java.net.Socket.class,
                        java.net.URL.class,
                        java.io.File.class)
                .orShould()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .check(SOURCE);
    }

    @Test
    void hostsKnowNoTableAndNoPolicy() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(Stream.of("hosts")))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.jooq..", "dev.countersign.db..", "dev.countersign.engine.gitlab..")
                .check(SOURCE);
    }

    /** So no page can show or do what the API would refuse. */
    @Test
    void pagesReachDataOnlyThroughTheApi() {
        noClasses()
                .that()
                .resideInAPackage("dev.countersign.web.pages")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("org.jooq..", "dev.countersign.db..")
                .orShould()
                .dependOnClassesThat()
                .belongToAnyOf(Transactions.class, Tx.class)
                .check(SOURCE);
    }

    /** NullAway looks only at packages that are marked. */
    @Test
    void everyPackageIsNullMarked() {
        assertThat(SOURCE.stream().map(JavaClass::getPackage).distinct())
                .allSatisfy(each -> assertThat(each.isAnnotatedWith(NullMarked.class))
                        .as(each.getName())
                        .isTrue());
    }

    private static String[] packages(Stream<String> names) {
        return names.map(name -> "dev.countersign." + name + "..").toArray(String[]::new);
    }
}
