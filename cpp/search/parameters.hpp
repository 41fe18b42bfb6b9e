// The search's tuned constants, each with its reason. The weights of the moves are in
// moves/catalogue.cpp, and the cooling schedule is in Python's solver/anneal/parameters.py.
// A name that ends in `Odds` means "once in so many times".
#pragma once

#include <array>
#include <cstdint>

#include "model/units.hpp"

namespace trainplan::parameters {

// ---- The objective

// The weight of the mean regret beside the largest. With none, the other days decay unnoticed.
inline constexpr double kSayOfAllDays = 0.15;

// ---- Acceptance

// Reading the clock costs about as much as a cheap move, so it is done once for this many.
inline constexpr std::int64_t kMovesBetweenClockChecks = 64;
// Times that jitter by a minute or two lead nowhere new, and blur the choices of stops and trains.
// So timing moves are accepted at this share of the temperature.
inline constexpr double kTimingHeat = 0.4;
// A move on several series at once has as much at stake as a move along one whole series.
inline constexpr double kBlockHeat = 6;
// A move whose conflicts cost this many temperatures is priced further only now and then.
inline constexpr double kHopelessTemperatures = 10;
inline constexpr int kPriceHopelessOdds = 16;
// A train to remove is far easier to draw than a good one to add, so a warm plan would lose trains
// and freeze short of them. Adding a train of average cost is subsidised by this many temperatures,
// but by no more than a share of its cost, or useless trains would pay.
inline constexpr double kSubsidyTemperatures = 2;
inline constexpr double kMostSubsidy = 0.3;

// The rules' guidance is weighed so that a trainset's worth of it comes to this many temperatures,
// but never to more than a share of what the set really costs.
inline constexpr double kGuidanceTemperatures = 10;
inline constexpr double kMostGuidance = 0.7;

// ---- Excursions

// A bold move gets credit of up to this share of a usual train's cost, or the second share if it
// keeps the number of trains. Larger debts are hardly ever paid off.
inline constexpr double kCredit = 0.3;
inline constexpr double kSmallCredit = 0.15;
// So many moves, on this many trains to either side, let the neighbours settle.
inline constexpr int kExcursionSteps = 400;
inline constexpr int kFocusTrains = 2;
// Most excursions fail, so they get no more than this share of all moves.
inline constexpr double kExcursionShare = 0.4;
// After a time of grace, one is given up unless its debt falls about in step with its moves. The
// leeway is a share of the first debt and a few temperatures of noise.
inline constexpr double kShareOfGrace = 0.3;
inline constexpr double kLeewayOfDebt = 1.15;
inline constexpr double kLeewayTemperatures = 2;
// It ends once it has replaced this many trains, so that one change can still undo it.
inline constexpr int kMostExcursionTrains = 32;

// ---- The mix of moves

// The weights are worked out anew after this many draws, and each time keep this share of the past.
inline constexpr int kDrawsBetweenWeighings = 1024;
inline constexpr double kMemoryOfMix = 0.98;
// One move earns at most this many temperatures, so that one lucky move does not decide the mix.
inline constexpr double kMostReward = 5;
// A weight stays within these multiples of the catalogue's, so that no kind dies out or takes over.
inline constexpr double kLeastMerit = 0.3;
inline constexpr double kMostMerit = 4;
inline constexpr int kStepsOfAWeight = 8;  // A weight of one can be divided into so many.
// The work of a draw, and for each train in a change that of drafting, screening and seating it.
// These are about the ratios of their times on a line.
inline constexpr double kWorkOfADraw = 0.1;
inline constexpr double kWorkOfDrafting = 0.25;
inline constexpr double kWorkOfScreening = 0.25;
inline constexpr double kWorkOfSeating = 2;

// ---- The adaptive penalty

// A few cheap breaches let the search slip between good plans, so one is tolerated, and one more
// for this many trains. Beyond that the penalty rises at each clock check until breaking rules no
// longer pays. It falls half as fast, so that it does not swing.
inline constexpr int kTrainsPerToleratedBreach = 3;
inline constexpr double kPenaltyRise = 1.03;
inline constexpr double kPenaltyFall = 0.985;
inline constexpr double kMostPenaltyFactor = 300;
// Leaving a trainload behind counts as this many breaches, which outweighs the cost of a train.
inline constexpr double kBreachesPerTrainload = 30;

// Where seats cannot suffice, breaking a rule would always seat more. So while both go on, the
// operating rules get a further factor up to this. Once the penalty is this many temperatures, no
// breach is tolerated.
inline constexpr double kMostOperatingFactor = 1e4;
inline constexpr double kStrictTemperatures = 100;

// ---- The screen

// Every count starts with this many acceptances, so that a new kind of move gets its chance.
inline constexpr double kBenefitOfDoubt = 0.5;
// A move goes on for certain if its like is accepted at this share of the usual rate: first on the
// busy pairs, where the estimate is rougher, and then on all pairs.
inline constexpr std::array kWorthwhileRate = {0.12, 0.25};
// This share of all moves goes on regardless, which keeps the counts current.
inline constexpr double kScreenedInAnyway = 0.005;
// Each new count keeps this share of the earlier ones, so that the screen follows the cooling.
inline constexpr double kMemoryOfAllMoves = 0.9999;
inline constexpr double kMemoryOfOneCell = 0.999;

// ---- Drawing a move

// A zone may hold few of the trains, so this many are drawn before giving up.
inline constexpr int kDrawsForATrain = 64;
// A train that stops nearly everywhere is dear to price and seldom gains by a change. One that
// stops at more than two in five of its stations is therefore picked less often, in proportion.
inline constexpr int kUsualStops = 2;
inline constexpr int kUsualStopsOutOf = 5;
// A shift is drawn up to one of these, in minutes: mostly a minute or two, now and then an hour.
inline constexpr std::array kLongestShifts = {2, 2, 3, 4, 6, 10, 20, 64};
// Most moves on two trains take the next train on a track. The others reach up to a few further.
inline constexpr int kFarNeighbourOdds = 3;
inline constexpr int kFarthestNeighbour = 4;
// A stopping pattern is worth copying from further off, since neighbours ought to differ.
inline constexpr int kFarthestModel = 8;
// A journey that gets longer mostly keeps its times on one side, but sometimes gives way on both.
inline constexpr int kGiveWayBothEndsOdds = 8;
// A stop that moves leaves the journey as long as it was, so the departure seldom follows.
inline constexpr int kRetimeMovedStopOdds = 3;
// Swapping types with a neighbour keeps the number of seats on the track.
inline constexpr int kSwapTypesOdds = 3;
// A service that keeps one end is the smaller step, so one is looked for this many times.
inline constexpr int kDrawsForAService = 4;
// New stretches and new trains mostly copy another train's stops, which have proved themselves,
// and a train on a new service mostly keeps its type.
inline constexpr int kNonstopExtensionOdds = 3;
inline constexpr int kRandomStopsOdds = 4;
inline constexpr int kNewTypeOdds = 4;
// A gap is mostly filled by stops on a train that passes, which is cheaper than a new train.
inline constexpr int kNewTrainForGapOdds = 3;
inline constexpr int kDrawsToFillAGap = 32;
// Crossover exchanges up to this many trains, which is a few hours of a busy track. The parent may
// have only a few more or fewer there, or the result is hopeless.
inline constexpr int kMostCrossoverTrains = 20;
inline constexpr int kMostCrossoverDifference = 2;

// ---- Transplants

// One replaces up to this many trains, by those of up to so many steps away. That reaches from one
// peak to the other, and half hours keep the trains' places among the wished times.
inline constexpr int kMostTransplanted = 4;
inline constexpr int kFarthestTransplant = 24;
inline constexpr Seconds kTransplantStep = 30 * kMinute;
// Whole hours are copied from up to this many steps away, whatever their demand. What matters there
// is that their crossings and round trips fit.
inline constexpr int kFarthestHours = 8;
// The hour whose demand is most alike is taken from so many draws. More would leave too few
// sources.
inline constexpr int kSourceDraws = 6;
// The plan's own hours are newer than its parents', so they stay in the draw.
inline constexpr int kOwnSourceOdds = 3;
// Only stops are copied to up to this many trains, each from one that is at most so far off its
// time. Further off, the stops would meet other wishes and other trains.
inline constexpr int kMostRestopped = 3;
inline constexpr Seconds kFarthestLikeTrain = 8 * kMinute;

// ---- Meetings, round trips and series

// Trains count as meeting at a station if they are there within up to this time of each other.
inline constexpr Seconds kLongestMeeting = 15 * kMinute;
// So many stops are drawn in search of one where lines meet.
inline constexpr int kDrawsForAnInterchange = 4;
// The moves on all trains of some hours take one of these spans, in minutes.
inline constexpr std::array kSpansOfHours = {60, 90, 120, 180, 240, 360, 600};
// Beyond this many trains, an hour holds too many for such a move to be accepted.
inline constexpr int kSmallPlan = 300;
// A change that unbalances the trainsets is seldom left so, since only a warm plan accepts it.
inline constexpr int kOneWayOdds = 8;
// The train back is mostly one that the same set could work, which keeps the number of sets.
inline constexpr int kFarPartnerOdds = 4;
// A change with more trains than this that lack a way back is too far from balance to complete.
inline constexpr int kMostUnmatchedTrains = 4;
// Most changes cover a whole series. Some cover one train, where the rule allows exceptions, and
// some a stretch, which splits the series.
inline constexpr int kLoneTrainOdds = 4;
inline constexpr int kStretchOdds = 4;
// Most new series are for a peak.
inline constexpr int kAllDayOdds = 3;

// ---- Repair

// Three in five changes are repaired. The others may break a rule, to pass between good plans.
inline constexpr int kRepaired = 3;
inline constexpr int kRepairedOutOf = 5;
// A larger change comes from one plan, and so fits together already.
inline constexpr int kMostRepairedTrains = 5;
// A train that must wait more often than this has no good path near its time.
inline constexpr int kMostWaits = 4;
// On a single track a crossing takes up to three waits to find, and nearly every change needs some.
inline constexpr int kWaitsPerSection = 2;
inline constexpr int kUnrepairedOnSingleTrackOdds = 6;
// Drawing other trains into a change makes it dearer to price, so only some changes do it, and with
// no more trains than an hour or two of a line has.
inline constexpr int kKnockOnOdds = 3;
inline constexpr int kKeepTurnaroundsOdds = 2;
inline constexpr int kMostKnockOn = 16;

// ---- The first plan

// The frequency of trains is even within a slice of this length.
inline constexpr Seconds kSliceOfDay = 1800;
// This load is generous, since the search removes trains more readily than it adds them.
inline constexpr double kFirstLoad = 0.8;
// More trains also let each skip more stops. So in choosing a type, waiting counts this many times.
inline constexpr double kFrequencyWorth = 2;
// The first plan takes this share of what a single track or the fleet could do at best, since
// trains also wait for each other.
inline constexpr double kFirstSingleTrackUse = 0.8;
inline constexpr double kFirstFleetUse = 0.9;
// Passengers who do not fit at their own hour are spread over the others this many times.
inline constexpr int kSpillPasses = 16;
// Waiting alone never asks for trains closer than the first, nor seats closer than the second.
inline constexpr Seconds kClosestForWaiting = 240;
inline constexpr Seconds kClosestForSeats = 20;
// Temperatures were tuned on lines with about this many pairs. The more pairs share a train, the
// less of its cost any one stop or minute decides.
inline constexpr double kUsualPairs = 50;
// Where cheaper types can run there are more trains, each with less at stake, but not less than
// this.
inline constexpr double kLeastStake = 0.4;
// The time that a train takes to improve grows with its stations to this power.
inline constexpr double kWorkExponent = 1.5;

}  // namespace trainplan::parameters
