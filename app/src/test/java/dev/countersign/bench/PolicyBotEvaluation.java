package dev.countersign.bench;

import dev.countersign.cli.PolicyBotCases;
import dev.countersign.engine.Decision;
import dev.countersign.engine.policybot.PolicyBotEngine;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** Times single evaluations. Each is of the next case, so the samples' median is the median over the cases. */
@State(Scope.Thread)
@BenchmarkMode(Mode.SampleTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 12, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(value = 3, jvmArgs = "-Xmx512m")
public class PolicyBotEvaluation {
    @Param("")
    public String file;

    private List<PolicyBotCases.Case> cases;
    private int next;

    @Setup
    public void read() {
        cases = PolicyBotCases.readable(Path.of(file));
    }

    @Benchmark
    public Decision evaluate() {
        PolicyBotCases.Case each = cases.get(next);
        next = next + 1 == cases.size() ? 0 : next + 1;
        return PolicyBotEngine.evaluateFile(each.file(), "policy", each.snapshot());
    }
}
