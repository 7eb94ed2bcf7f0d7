package dev.countersign.organizations;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.Requires;
import dev.countersign.audit.Audit;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import jakarta.servlet.http.HttpServletResponse;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.springframework.http.ContentDisposition;
import org.springframework.http.HttpHeaders;
import org.springframework.security.core.annotation.AuthenticationPrincipal;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@RestController
class ExportController {
    private final Transactions transactions;
    private final Authorizer authorizer;

    ExportController(Transactions transactions, Authorizer authorizer) {
        this.transactions = transactions;
        this.authorizer = authorizer;
    }

    /** Through a file, so that a slow download holds no transaction open and a fault is never taken for a whole archive. */
    @GetMapping("/api/v1/export")
    @Requires(Permission.EXPORT_ORGANIZATION)
    void export(HttpServletResponse response, @AuthenticationPrincipal Caller caller) throws IOException {
        authorizer.require(caller, Permission.EXPORT_ORGANIZATION);
        String slug = transactions.read(caller, Organizations::current).slug();
        transactions.writeAndForget(caller, tx -> Audit.record(tx, "organization.export", slug));
        Path archive = Files.createTempFile("countersign-export", ".zip");
        try {
            long size = transactions.read(caller, tx -> write(tx, archive));
            response.setContentType("application/zip");
            response.setContentLengthLong(size);
            response.setHeader(
                    HttpHeaders.CONTENT_DISPOSITION,
                    ContentDisposition.attachment()
                            .filename(slug + ".zip")
                            .build()
                            .toString());
            Files.copy(archive, response.getOutputStream());
        } finally {
            Files.delete(archive);
        }
    }

    private static long write(Tx tx, Path archive) {
        try {
            OrganizationExport.write(tx, new BufferedOutputStream(Files.newOutputStream(archive)));
            return Files.size(archive);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
