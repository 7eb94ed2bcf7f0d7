package dev.countersign.engine.gitlab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Status;
import dev.countersign.engine.Violation;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Which licence texts an entry stands for. */
class LicenseRuleTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            denied  | GPL-3.0-only                    | gnu general public license v3.0 only      | false
            denied  | GPL-3.0-only                    | GPL-3.0                                   | false
            denied  | GPL-3.0-only                    | GPL-3.0-or-later                          | true
            denied  | GPL-3.0-only                    | LGPL-3.0-only                             | true
            denied  | GNU General Public License v3.0 | GPL-3.0-only                              | false
            denied  | GNU General Public License v3.0 | GPL-3.0+                                  | false
            denied  | GPL-3.0-only                    | MIT or GPL-3.0-only                       | true
            denied  | GPL-3.0-only                    | MIT AND GPL-3.0-only                      | false
            denied  | GPL-3.0-only                    | MIT OR ISC AND GPL-3.0-only               | true
            denied  | GPL-3.0-only                    | (MIT OR ISC) AND GPL-3.0-only             | false
            denied  | GPL-3.0-only                    | GPL-3.0-only OR LicenseRef-paid           | true
            denied  | GPL-3.0-only                    | GPL-3.0-only OR later                     | false
            denied  | GPL-3.0-only                    | GPL-3.0-only OR NOASSERTION               | false
            denied  | GPL-3.0-only                    | MIT/GPL-3.0                               | false
            denied  | GPL-3.0-only                    | House terms and GPL-3.0                   | false
            denied  | GPL-3.0-only                    | Terms and Conditions (2nd edition)        | true
            denied  | GPL-2.0-only                    | GPL-2.0-only WITH Classpath-exception-2.0 | false
            denied  | GPL-2.0-only                    | GPL-2.0-with-classpath-exception          | false
            denied  | GPL-2.0 WITH Font-exception-2.0 | GPL-2.0-only                              | true
            denied  | GPL-2.0+                        | GPL-3.0-or-later                          | false
            denied  | GPL-2.0+                        | GPL-2.0-only                              | false
            denied  | GPL-2.0+                        | GPL-1.0-only                              | true
            denied  | GPL-2.0+                        | AGPL-3.0-only                             | true
            denied  | MPL-1.1+                        | MPL-2.0-no-copyleft-exception             | false
            denied  | LicenseRef-*                    | DocumentRef-a:LicenseRef-house            | false
            denied  | LicenseRef-*                    | MIT                                       | true
            denied  | unknown                         | NOASSERTION                               | false
            allowed | MIT                             | MIT License OR Apache License 2.0         | true
            allowed | MIT                             | MIT AND ISC                               | false
            allowed | MIT                             | MIT/ISC                                   | false
            allowed | MIT                             | MIT-0                                     | false
            allowed | MIT                             | MIT with restrictions                     | false
            allowed | Apache-2.0                      | apache-2.0 with llvm-exception            | true
            allowed | MIT AND ISC                     | (ISC AND MIT)                             | true
            allowed | Apache-2.0                      | Apache-2.0 WITH LLVM-exception            | true
            allowed | Apache-2.0 WITH LLVM-exception  | Apache-2.0                                | false
            allowed | Apache-1.1+                     | Apache License 2.0                        | true
            allowed | LPPL-1.3c+                      | LPPL-1.3a                                 | false
            allowed | CC-BY-3.0+                      | CC-BY-NC-4.0                              | false
            allowed | BSD-2-Clause+                   | BSD-4-Clause                              | false
            allowed | House terms                     | house  TERMS                              | true
            """)
    void anEntryStandsForItsLicenceInEverySpelling(String list, String entry, String found, boolean passes) {
        assertThat(judge(list, entry, found).status().passes()).isEqualTo(passes);
    }

    static Stream<String> unreadable() {
        return Stream.of(
                "MIT OR",
                "mit or",
                "AND MIT",
                "(MIT",
                "MIT)",
                "()",
                "MIT OR OR MIT",
                "MIT OR (ISC",
                "MIT WITH",
                "MIT WITH GPL-3.0-only",
                "(".repeat(1_000) + "MIT" + ")".repeat(1_000),
                "MIT OR ".repeat(500_000) + "MIT");
    }

    @ParameterizedTest(name = "{index}")
    @MethodSource("unreadable")
    void anUnreadableExpressionPassesNeitherListAndSaysSo(String found) {
        assertThat(List.of(
                        judge("allowed", "MIT", found),
                        judge("allowed", "unknown", found),
                        judge("denied", "SSPL-1.0", found)))
                .allSatisfy(outcome -> {
                    assertThat(outcome.summary()).contains("not readable as SPDX");
                    assertThat(outcome.violations())
                            .extracting(Violation::component)
                            .containsExactly("lib");
                    assertThat(outcome.status()).isEqualTo(Status.PENDING);
                });
    }

    @Test
    void noJumbleThrowsOrGetsByAnAllowListThatItNeverMentions() {
        List<String> pieces = List.of(
                "ISC",
                "GPL-2.0+",
                "(",
                ")",
                " OR ",
                " and ",
                " WITH ",
                " ",
                "+",
                "-1.0",
                "LicenseRef-",
                "\u0001",
                "\uD800");
        Random random = new Random(5);
        for (int i = 0; i < 3_000; i++) {
            String found = random.ints(random.nextInt(9), 0, pieces.size())
                    .mapToObj(pieces::get)
                    .collect(Collectors.joining());

            assertThat(judge("allowed", "EPL-1.0+", found).status()).as(found).isEqualTo(Status.PENDING);
            assertThat(judge("denied", "EPL-1.0+", found).errors()).isEmpty();
        }
    }

    private static PolicyOutcome judge(String list, String entry, String found) {
        ApprovalPolicy policy = Examples.policy(
                "{type: license_finding, branches: [], license_states: [newly_detected], licenses: {" + list
                        + ": [{name: '" + entry + "'}]}}",
                Examples.ASK_LEE);
        Scans.Side head = new Scans.Side(
                true,
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                List.of(new Scans.Dependency("lib", "1", null, List.of(found))),
                true,
                List.of());
        return GitLabEngine.evaluate(
                        List.of(Examples.bound(policy)), Examples.snapshot(new Scans(head, null), List.of()))
                .policies()
                .get(0);
    }
}
