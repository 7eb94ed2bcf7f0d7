package dev.countersign.evidence.format;

import java.util.BitSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Follows the links of an export, and says which records are missing, out of place or not as they were sealed. */
final class ChainCheck {
    private final Checkpoint checkpoint;
    private final @Nullable Checkpoint earlier;
    private final Consumer<String> faults;
    private final BitSet seen = new BitSet();
    private long lastPosition;
    private String lastHash;
    private String lastName = "the start";
    private boolean broken;

    ChainCheck(Checkpoint checkpoint, @Nullable Checkpoint earlier, Consumer<String> faults) {
        this.checkpoint = checkpoint;
        this.earlier = earlier;
        this.faults = faults;
        this.lastHash = Link.start(checkpoint.organization());
    }

    /** It goes on from the hash that the line states, so that one fault does not make all later records look bad. */
    void follow(Link link, String name) {
        if (link.position() < 1 || link.position() > checkpoint.position()) {
            fault(name + " is not among the " + checkpoint.position() + " that the checkpoint covers.");
            return;
        }
        int index = Math.toIntExact(link.position());
        if (seen.get(index)) {
            fault(name + " is there twice.");
            return;
        }
        seen.set(index);
        if (link.position() < lastPosition) {
            fault(name + " is out of order: it stands after " + lastName + ".");
        } else if (link.position() == lastPosition + 1 && !link.hash().equals(link.hashAfter(lastHash))) {
            fault(name + " has been altered: its hash does not follow from the one before.");
        }
        if (link.position() == checkpoint.position() && !link.hash().equals(checkpoint.hash()) && !broken) {
            fault("The chain does not end in the signed hash, so it has been rewritten from some record on.");
        }
        if (earlier != null
                && link.position() == earlier.position()
                && !link.hash().equals(earlier.hash())) {
            fault("The records up to " + link.position() + " are not those that the earlier checkpoint of "
                    + earlier.signedAt() + " covers.");
        }
        lastPosition = link.position();
        lastHash = link.hash();
        lastName = Character.toLowerCase(name.charAt(0)) + name.substring(1);
    }

    void finish() {
        int end = Math.toIntExact(checkpoint.position() + 1);
        for (int first = seen.nextClearBit(1); first < end; ) {
            int next = seen.nextSetBit(first) < 0 ? end : seen.nextSetBit(first);
            fault(
                    next - first == 1
                            ? "Record " + first + " is missing."
                            : "Records " + first + " to " + (next - 1) + " are missing.");
            first = seen.nextClearBit(next);
        }
        if (earlier != null && earlier.position() > checkpoint.position()) {
            fault("The chain has " + checkpoint.position() + " records, and had " + earlier.position()
                    + " at the checkpoint of " + earlier.signedAt() + ".");
        }
    }

    private void fault(String sentence) {
        broken = true;
        faults.accept(sentence);
    }
}
