"""Puts the chunks of a design run back together."""

from collections.abc import Sequence
from typing import Literal

from dovela import results
from dovela._chunks import grouped, optional, regions
from dovela._errors import word
from dovela.v1 import design_pb2
from dovela.v1 import design_result_pb2 as pb

_STATUSES: dict[int, Literal["passes", "fails"]] = {pb.DESIGN_STATUS_PASSES: "passes", pb.DESIGN_STATUS_FAILS: "fails"}


def design(parts: Sequence[pb.DesignResult]) -> results.Design:
    foundations = grouped((own for part in parts for own in part.foundations), lambda own: own.foundation)
    return results.Design(
        standards=tuple(parts[0].standards),
        combinations={own.id: _combination(own) for part in parts for own in part.combinations},
        critical_factor_bound=optional(parts[0], "critical_factor_bound"),
        members={own.member: _verdict(own) for part in parts for own in part.members},
        surfaces={own.object: _verdict(own) for part in parts for own in part.surfaces},
        foundations={name: {own.object: _verdict(own) for own in uses} for name, uses in foundations.items()},
        reinforcement=regions(region for part in parts for region in part.reinforcement),
        not_checked=tuple(reason for part in parts for reason in part.not_checked),
        notices=tuple(
            results.Notice(
                message=own.message, help=own.help, members=tuple(own.members), member_count=own.member_count
            )
            for part in parts
            for own in part.notices
        ),
    )


def _combination(message: pb.DesignCombination) -> results.Combination:
    return results.Combination(
        limit_state=word(design_pb2.LimitState.DESCRIPTOR, message.limit_state or design_pb2.LIMIT_STATE_ULTIMATE),
        factors={own.load_case: own.factor for own in message.factors},
        critical_factor=optional(message, "critical_factor"),
        second_order=message.second_order,
    )


def _verdict(message: pb.MemberDesign | pb.PartDesign) -> results.Verdict:
    if isinstance(message, pb.MemberDesign):
        checked_by, failures = message.code, []
    else:
        checked_by, failures = message.type, list(message.failures)
    return results.Verdict(
        status=_STATUSES.get(message.status, "not_checked"),
        utilisation=optional(message, "utilisation"),
        checked_by=checked_by,
        checks=tuple(map(_check, message.checks)),
        not_checked=tuple(message.not_checked),
        failures=tuple((own.reason, own.combination) for own in failures),
    )


def _check(message: pb.CheckResult) -> results.Check:
    return results.Check(
        name=message.check,
        utilisation=message.utilisation,
        combination=message.combination,
        x=None if message.place else message.x,
        place=message.place or None,
        second_order=message.second_order,
        values=tuple(message.headlines),
        steps=tuple(message.steps),
    )
