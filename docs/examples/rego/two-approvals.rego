# Two people approve, and nobody objects. Whoever has rejected has to change their mind.
package spacelift

now := input.reviews.current

# Reviews are asked for only once the plan waits to be confirmed.
approve if not input.run.state in {"UNCONFIRMED", "PENDING_REVIEW"}

approve if {
	count(now.approvals) >= 2
	now.rejections == []
}
