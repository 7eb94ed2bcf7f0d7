package dev.countersign.compat;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Open;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.policybot.PolicyBotFile;
import dev.countersign.policies.PolicyFiles;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RestController;

/** policy-bot's routes that take no login. They touch nothing that is stored. */
@RestController
class ValidateController {
    record Check(String message, String version) {}

    record Health(String status, String version) {}

    private static final String VERSION =
            requireNonNullElse(ValidateController.class.getPackage().getImplementationVersion(), "develop");
    private static final int MOST_FAULTS_TOLD = 10;
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    private final PolicyLimits limits;

    /** Anyone can ask, so all who do share one processor. */
    private final Semaphore turn = new Semaphore(1, /* fair= */ true);

    ValidateController(PolicyFiles files) {
        this.limits = files.limits();
    }

    @GetMapping("/api/health")
    @Open(because = "it tells nothing but the version")
    ResponseEntity<Health> health() {
        return ResponseEntity.ok().contentType(MediaType.APPLICATION_JSON).body(new Health("ok", VERSION));
    }

    @PutMapping("/api/validate")
    @Open(because = "it reads nothing but the file that is sent")
    ResponseEntity<Check> validate(HttpServletRequest request) throws IOException, InterruptedException {
        byte[] file = request.getInputStream().readNBytes(limits.maxBytes() + 1);
        if (!turn.tryAcquire(PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
            return answer(HttpStatus.TOO_MANY_REQUESTS, "Too many files are being validated. Try again shortly.");
        }
        List<Diagnostic> errors;
        try {
            errors = PolicyBotFile.parse(file, limits).errors();
        } finally {
            turn.release();
        }
        return errors.isEmpty()
                ? answer(HttpStatus.OK, "Policy file is valid")
                : answer(
                        HttpStatus.UNPROCESSABLE_CONTENT,
                        "Policy is invalid. '" + Diagnostic.sentences(errors, MOST_FAULTS_TOLD) + "'.");
    }

    private static ResponseEntity<Check> answer(HttpStatus status, String message) {
        return ResponseEntity.status(status)
                .contentType(MediaType.APPLICATION_JSON)
                .body(new Check(message, VERSION));
    }
}
