"""The numbers that the decision rules rest on, each with its unit and the reason for its value.

They are judgements, checked on simulated seasons. The guide's levels and the labels' doses are not
here: they stand in the crop systems' files, with their sources.
"""

# When to count again

# Days. Guides ask for a weekly count; a crop system gives its own interval.
USUAL_SCOUTING_DAYS = 7
# Days. About half an interval, which is as soon as a second count shows a change.
EARLY_COUNT_DAYS = 3
# A chance. If the level may be passed before the usual count with this chance, the count comes
# early. It is under an even chance because an extra count costs far less than a late control.
EARLY_COUNT_RISK = 0.25
# Days after a microbial product has begun to kill, so that most of its effect can be seen.
DAYS_TO_SEE_AN_EFFECT = 3

# When the model may go against a count

# A chance. To wait above a level, or to act on an estimate in place of a count, the model must be
# this sure. The record is more certain than the model, so an even chance is not enough.
SURE = 0.7
# A chance: more likely than not. It is enough where the record points the same way, as after a
# treatment.
LIKELY = 0.5
# A share of the pest's own level. With fewer insects than this, eaten leaves are old damage.
OLD_DAMAGE_SHARE = 0.25
# Days. With the harvest this near, the pest cannot do enough harm for a control to pay.
DAYS_TO_HARVEST = 3
# Shares of the damage. Damage that grew by no more than this has stopped growing. A
# guess by eye wanders by a point or two in twenty; a count of damaged parts hardly does.
STILL_DAMAGE_BY_EYE, STILL_DAMAGE_COUNTED = 0.1, 0.02
# Visits. A guess by eye is held against the lowest of so many, or it could creep up unseen.
VISITS_OF_STILL_DAMAGE = 3
# Pests for each counted enemy. With more than this, the enemies are not trusted to hold the pest.
MOST_PESTS_AN_ENEMY = 20
# Days that a product is given to show its work, after those within which the guide wants control.
# It covers the time that Bt takes to kill.
DAYS_TO_WORK = 4
# Scouting intervals. A level that starts within this time leaves no time for a release.
INTERVALS_TO_A_LOWER_LEVEL = 1.5

# When an agent is not enough

# A multiple of the level. From here a pest is far above it, and damage has no room left to grow.
FAR_ABOVE = 2.0
# A multiple of the level. Released insects work over generations, and cannot catch up from here.
BEYOND_INSECTS = 4.0
# A share of the pest's own level. With fewer insects than this, something else is eating the crop.
TOO_FEW_TO_TREAT_SHARE = 0.05
# A share of the count. A product that spares more than this gives way to one that kills them all.
MOST_SPARED_SHARE = 0.25
# Releases. One release that shows no effect may be chance; this many are a failing programme.
RELEASES_TO_JUDGE = 2
# A multiple of the usual dose. Nobody sells or spreads more than this, whatever the model says.
MOST_TIMES_USUAL_DOSE = 3.0

# When there is no forecast

# A share of the pest's pace at the crop's usual temperature. The model is untested below it.
SLOWEST_DEVELOPMENT_SHARE = 0.25
# A multiple. A count this far above nearly all the model's values for today is one it cannot fit.
MISFIT_MULTIPLE = 3.0

# Buying ahead of the level

# A multiple of the accepted risk. With the default of 10%, a purchase needs an even chance of an
# outbreak; a more cautious grower buys sooner.
BUYING_RISK_MULTIPLE = 5
# A difference of chances. A purchase must take this much off the risk to be worth its price.
LEAST_RISK_CUT = 0.2
# A share of the pest's feeding. When no release can prevent an outbreak, one that cuts this much is
# still bought.
USEFUL_FEEDING_CUT = 0.2
# A difference of chances. An order placed after the next count is as good as today's if its risk
# is within this. Less than that is within the error of the futures.
AS_SAFE_LATER = 0.02
# A share of the risk that is accepted, or that no purchase could avoid. Waiting is costly if it
# loses this much.
COSTLY_WAIT_SHARE = 0.5
# A share of the buying risk. Losing this much by waiting is reason to buy, however low the count.
RUINOUS_WAIT_SHARE = 0.5
# Scouting intervals. A release this recent may be holding the counts down, and a count is compared
# with the highest in this time. It is about one generation of the pest.
RECENT_INTERVALS = 3

# Choosing among options

# A share of the pest's feeding. A triggered agent that would cut less has missed its life stage.
LEAST_FEEDING_CUT = 0.025
# A share of the pest's feeding that one more release, or a later start, must add to be preferred.
WORTHWHILE_FEEDING_CUT = 0.015
# Scouting intervals. A release that is not urgent is also tried this much later.
LATER_STARTS = (0.5, 1.0)
# A difference of chances. Within this, options are equally safe and the cheaper one is chosen.
CLEARLY_SAFER = 0.1
# A difference of chances. A provisional course is listed if it takes this much off the risk.
WORTH_LISTING = 0.05
# Days. An insect released this near the harvest cannot save anything.
LAST_USEFUL_RELEASE_DAYS = 7

# Sizing a dose that no label gives

# A share of the accepted risk. A dose aims a little under the limit, so that it still holds after
# rounding.
RISK_AIMED_SHARE = 0.9
# A difference of chances. A dose stops growing this near the least risk that any dose reaches,
# because the last few futures need a flood of enemies.
RISK_LEFT_BY_DOSE = 0.05
# Days. No sensible release could take every pest in less time than this.
DAYS_TO_CLEAR = 0.25
# A multiple of the enemies that were counted. The fit knows little of what they do beyond that.
MOST_TIMES_COUNTED = 10.0
# A share of the greatest sensible dose. A smaller release is not worth a trip to the field.
LEAST_DOSE_SHARE = 0.03

# Close calls

# Standard errors of a chance. Nearer than this to its bar, other draws might change the answer, and
# more are drawn. Under general equations a second fit is slow, so the margin is narrower there.
CLOSE_CALL_ERRORS, CLOSE_CALL_ERRORS_WITH_REFIT = 3.0, 2.5
