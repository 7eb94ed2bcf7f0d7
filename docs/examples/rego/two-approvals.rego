# Two people approve, and nobody objects. Whoever has rejected has to change their mind.
package spacelift

now := input.reviews.current

# Reviews are asked for once the plan waits to be confirmed. A task has no plan, so it is asked for them at once.
gated if input.run.state in {"UNCONFIRMED", "PENDING_REVIEW"}

gated if input.run.type == "TASK"

approve if not gated

approve if {
	count(now.approvals) >= 2
	now.rejections == []
}
