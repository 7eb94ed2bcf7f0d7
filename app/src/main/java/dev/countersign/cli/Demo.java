package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.access.Caller;
import dev.countersign.access.Role;
import dev.countersign.access.TokenScope;
import dev.countersign.branches.BranchRules;
import dev.countersign.engine.Change;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.ReportedMergeRequests;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.mergerequests.UpsertInput;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.MemberRole;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.NamespaceTree;
import dev.countersign.organizations.Organizations;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.UserTokens;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StartupException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.policies.PolicyConfigurations;
import dev.countersign.policies.PolicyFiles;
import dev.countersign.reports.ReportLimits;
import dev.countersign.reports.ReportReader;
import dev.countersign.reports.ScanReport;
import dev.countersign.scans.ScanUploads;
import dev.countersign.scans.Upload;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.core.io.ClassPathResource;
import org.springframework.stereotype.Component;

/** An example organization, in which a group's policy blocks a merge request. */
@Component
class Demo {
    private static final String SLUG = "demo";
    private static final String OWNER = "demo-owner";
    private static final String APPROVER = "demo-appsec";
    private static final String AUTHOR = "demo-developer";
    private static final String BASE = "1f0c2a9d5b7e4c3a8d6f0e1b2c3d4e5f6a7b8c9d";
    private static final String HEAD = "9e8d7c6b5a4f3e2d1c0b9a8f7e6d5c4b3a2f1e0d";

    private final Transactions transactions;
    private final NamespaceTree tree;
    private final PolicyFiles policyFiles;
    private final UserTokens tokens;
    private final ScanUploads uploads;
    private final ReportedMergeRequests reported;
    private final DemoActivity activity;
    private final PageAddresses pages;

    Demo(
            Transactions transactions,
            NamespaceTree tree,
            PolicyFiles policyFiles,
            UserTokens tokens,
            ScanUploads uploads,
            ReportedMergeRequests reported,
            DemoActivity activity,
            PageAddresses pages) {
        this.activity = activity;
        this.pages = pages;
        this.reported = reported;
        this.uploads = uploads;
        this.transactions = transactions;
        this.tree = tree;
        this.policyFiles = policyFiles;
        this.tokens = tokens;
    }

    /** Creates the organization unless it is there, and returns how to try it. Old tokens cannot be shown, so each call issues new ones. */
    String load(URI endpoint) {
        Optional<UUID> existing = transactions.directory(sql -> Organizations.idOf(sql, SLUG));
        Actor operator = Actor.operator(existing.orElseGet(Ids::next));
        if (existing.isEmpty()) {
            transactions.restructureAndForget(operator, this::create);
        }
        Caller owner = transactions.read(operator, tx -> user(tx, OWNER).asCaller(tx));
        Caller developer = transactions.read(operator, tx -> user(tx, AUTHOR).asCaller(tx));
        if (existing.isEmpty()) {
            activity.addChanges(owner, developer);
        }
        boolean hasRun = activity.addRun(owner, developer);
        return transactions.restructure(
                operator,
                tx -> text("instructions.txt")
                        .replace(
                                "{opa}",
                                hasRun
                                        ? ""
                                        : "It has no Rego policy and no run, since those take the program opa. Run \"ops/tools opa\", and start again.\n")
                        .replace("{login}", pages.of(tx, "/login").toString())
                        .replace("{endpoint}", endpoint.toString())
                        .replace(
                                "{evidence}",
                                endpoint.resolve("/api/v1/evidence").toString())
                        .replace("{head}", HEAD)
                        .replace("{owner}", token(tx, OWNER))
                        .replace("{approver}", token(tx, APPROVER)));
    }

    private String token(Tx tx, String username) {
        return tokens.issue(tx, user(tx, username), "demo", TokenScope.UNLIMITED, null)
                .token();
    }

    private static User user(Tx tx, String username) {
        return Users.find(tx, username)
                .orElseThrow(() -> new StartupException("The organization \"" + SLUG + "\" exists, but has no user "
                        + username + ". Start without --demo, or with another COUNTERSIGN_DATA_DIR."));
    }

    private void create(Tx tx) {
        Organizations.create(tx, SLUG, "Demo");
        User owner = Users.create(tx, OWNER, "Demo owner", Role.ORGANIZATION_OWNER);
        User approver = Users.create(tx, APPROVER, "Demo security reviewer", Role.ORGANIZATION_MEMBER);
        User author = Users.create(tx, AUTHOR, "Demo developer", Role.ORGANIZATION_MEMBER);

        Group acme = tree.createGroup(tx, null, "acme", "Acme", "");
        Group appsec = tree.createGroup(tx, acme, "appsec", "Application security", "");
        Group security = tree.createGroup(tx, null, "security", "Security", "");
        Members.add(tx, acme, author, MemberRole.of(Role.DEVELOPER));
        Members.add(tx, acme, approver, MemberRole.of(Role.REPORTER));
        Members.add(tx, appsec, approver, MemberRole.of(Role.MAINTAINER));
        BranchRules.create(tx, acme, "main", /* allowForcePush= */ false);

        Project policies = tree.createProject(tx, security, "policies", "Policies", "", "main", /* connected= */ false);
        policyFiles.write(tx, policies, text("policy.yml"));
        PolicyConfigurations.link(tx, acme, policies);

        Project shop = tree.createProject(tx, acme, "shop", "Shop", "", "main", /* connected= */ false);
        reported.upsert(
                tx, shop, mergeRequest(shop, "1", "Search orders by customer name", HEAD, MergeRequestState.OPENED));
        uploads.store(tx, owner.asCaller(tx), shop, Upload.of(BASE), report("base-report.json"));
        uploads.store(tx, owner.asCaller(tx), shop, Upload.of(HEAD), report("head-report.json"));
        merge(tx, shop, "2", "Export orders for the accounts team", owner, approver);
        merge(tx, shop, "3", "Look up orders by postcode", owner, null);

        Project payments = tree.createProject(tx, acme, "payments", "Payments", "", "main", /* connected= */ false);
        // The commits of demo/changes.graphql, which bring no new finding.
        for (String sha : List.of("0b7f3a9c11de", "5c1d0e7a42b9", "a83e6f20c7d4")) {
            uploads.store(tx, owner.asCaller(tx), payments, Upload.of(sha), report("base-report.json"));
        }
    }

    /** Of a change with a critical finding, so that there is evidence of a merge with its approval and of one without. */
    private void merge(Tx tx, Project shop, String iid, String title, User uploader, @Nullable User approver) {
        String head = Hashes.sha256(title).substring(0, HEAD.length());
        MergeRequest open = reported.upsert(tx, shop, mergeRequest(shop, iid, title, head, MergeRequestState.OPENED));
        uploads.store(tx, uploader.asCaller(tx), shop, Upload.of(head), report("head-report.json"));
        if (approver != null) {
            Reviews.add(tx, shop, open, approver.asCaller(tx), Change.ReviewState.APPROVED, "");
        }
        reported.upsert(tx, shop, mergeRequest(shop, iid, title, head, MergeRequestState.MERGED));
    }

    private static UpsertInput mergeRequest(
            Project shop, String iid, String title, String head, MergeRequestState state) {
        return new UpsertInput(
                shop.fullPath(),
                iid,
                title,
                AUTHOR,
                "orders-" + iid,
                "main",
                head,
                BASE,
                null,
                null,
                state,
                null,
                null,
                null,
                null,
                null,
                List.of(new Change.ChangedFile("src/orders/search.py", Change.FileStatus.MODIFIED, null, 14, 2)),
                List.of(new UpsertInput.Commit(head, List.of(BASE), AUTHOR, AUTHOR, null, false, null)),
                null,
                null,
                null,
                null,
                null);
    }

    private static List<ScanReport> report(String name) {
        try {
            return ReportReader.scans(new ByteArrayInputStream(resource(name)), null, ReportLimits.DEFAULT);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String text(String name) {
        return new String(resource(name), UTF_8);
    }

    private static byte[] resource(String name) {
        try {
            return new ClassPathResource("demo/" + name).getContentAsByteArray();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
