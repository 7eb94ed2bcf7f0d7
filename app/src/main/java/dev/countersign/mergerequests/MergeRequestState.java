package dev.countersign.mergerequests;

public enum MergeRequestState {
    OPENED,
    CLOSED,
    MERGED
}
