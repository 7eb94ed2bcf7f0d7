package dev.countersign.evidence;

import static dev.countersign.db.Tables.COMPLIANCE_FRAMEWORKS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Requires;
import dev.countersign.engine.Wording;
import dev.countersign.evidence.format.CsvWriter;
import dev.countersign.evidence.format.JsonLinesWriter;
import dev.countersign.evidence.format.Selection;
import dev.countersign.evidence.format.Signatures;
import dev.countersign.organizations.ComplianceFramework;
import dev.countersign.organizations.ComplianceFrameworks;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PermittedNamespaces;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import jakarta.servlet.http.HttpServletResponse;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.util.MultiValueMap;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
class EvidenceRoutes {
    private static final List<String> PARAMETERS = List.of("group", "framework", "from", "to", "format");

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Exports exports;
    private final EvidenceKeys keys;

    EvidenceRoutes(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            Exports exports,
            EvidenceKeys keys) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.permitted = permitted;
        this.exports = exports;
        this.keys = keys;
    }

    @GetMapping("/api/v1/evidence")
    @Requires(Permission.EXPORT_EVIDENCE)
    void export(
            @RequestParam MultiValueMap<String, String> query,
            HttpServletResponse response,
            @AuthenticationPrincipal Caller caller)
            throws IOException {
        // A filter that was misspelt and passed over would give an export that is not what its reader takes it for.
        query.forEach((name, values) -> {
            if (!PARAMETERS.contains(name)) {
                throw RefusalException.invalid("There is no parameter " + Inputs.quote(name) + ". These are known: "
                        + Wording.all(PARAMETERS) + ".");
            }
            if (values.size() != 1 || values.get(0).isBlank() || values.get(0).contains("\0")) {
                throw RefusalException.invalid(name + " needs one value.");
            }
        });
        String format = requireNonNullElse(query.getFirst("format"), "jsonl");
        if (!List.of("jsonl", "csv").contains(format)) {
            throw RefusalException.invalid("format must be jsonl or csv.");
        }
        Selection selection = transactions.read(caller, tx -> selection(tx, query));
        response.setContentType(format.equals("csv") ? "text/csv;charset=UTF-8" : "application/jsonl");
        response.setHeader(
                HttpHeaders.CONTENT_DISPOSITION,
                ContentDisposition.attachment()
                        .filename("evidence." + format)
                        .build()
                        .toString());
        OutputStream out = new BufferedOutputStream(response.getOutputStream(), 1 << 16);
        exports.write(caller, selection, format.equals("csv") ? new CsvWriter(out) : new JsonLinesWriter(out));
        out.flush();
    }

    @GetMapping("/api/v1/evidence/public-key")
    @Requires(Permission.READ_ORGANIZATION)
    ResponseEntity<String> publicKey(@AuthenticationPrincipal Caller caller) {
        authorizer.require(caller, Permission.READ_ORGANIZATION);
        return ResponseEntity.ok()
                .contentType(MediaType.TEXT_PLAIN)
                .body(Signatures.pem(transactions.write(caller, keys::publicKey)));
    }

    private Selection selection(Tx tx, MultiValueMap<String, String> query) {
        String path = query.getFirst("group");
        String name = query.getFirst("framework");
        Namespace place = path == null ? null : permitted.require(tx, path, Permission.EXPORT_EVIDENCE);
        ComplianceFramework framework = name == null ? null : framework(tx, name, place);
        if (place == null && framework != null) {
            place = Namespaces.get(tx, framework.groupKey());
        }
        List<List<String>> scopes = new ArrayList<>();
        if (place == null) {
            authorizer.require(tx.actor(), Permission.EXPORT_EVIDENCE);
        } else {
            scopes.add(Scopes.wantedBy(tx, place));
        }
        if (framework != null) {
            scopes.add(Scopes.wantedBy(framework));
        }
        Instant from = time(query, "from");
        Instant to = time(query, "to");
        if (from != null && to != null && !from.isBefore(to)) {
            throw RefusalException.invalid("from must be before to, which is the first instant that is left out.");
        }
        return new Selection(
                place == null ? null : place.fullPath(), framework == null ? null : framework.name(), scopes, from, to);
    }

    /** By its id or its name, among those that the place can have, or else those whose evidence the caller may export. */
    private ComplianceFramework framework(Tx tx, String name, @Nullable Namespace place) {
        List<ComplianceFramework> found = (place == null
                        ? ComplianceFrameworks.all(
                                tx,
                                authorizer.permits(
                                        tx.actor(), Permission.EXPORT_EVIDENCE, COMPLIANCE_FRAMEWORKS.GROUP_ID))
                        : ComplianceFrameworks.around(tx, place))
                .stream().filter(each -> each.isCalled(name)).toList();
        if (found.size() > 1) {
            throw RefusalException.invalid(
                    "Several frameworks are named " + Inputs.quote(name) + ". Give its id, or a group too.");
        }
        return found.stream().findFirst().orElseThrow(NotFoundException::new);
    }

    private static @Nullable Instant time(MultiValueMap<String, String> query, String name) {
        String text = query.getFirst(name);
        // An offset's plus sign that was not escaped arrives as a space.
        return text == null
                ? null
                : Inputs.time(text.replace(' ', '+'))
                        .orElseThrow(() -> RefusalException.invalid(
                                name + " must be a date such as 2027-03-01, or a time such as 2027-03-01T12:00:00Z."));
    }
}
