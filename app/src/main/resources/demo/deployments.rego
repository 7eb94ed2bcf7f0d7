package spacelift

reviews := input.reviews.current

# Nothing is asked until the plan waits to be confirmed.
approve if input.run.state != "UNCONFIRMED"

approve if {
	some approval in reviews.approvals
	approval.author != input.run.commit.author
}

reject if count(reviews.rejections) > 0
