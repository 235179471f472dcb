counts_verdict = ...  # the claim: "A", "B", "C" or "D"
word_chance = ...  # probability that the line is P, Q, P
count_chance = ...  # probability of two P and one Q, in any order
no_question = ...  # probability that no Q customer is present
### BEGIN SOLUTION
counts_verdict = "C"
a_p, a_q = (rate / pharmacy_words.mu for rate in pharmacy_words.rates)
empty = 1 - a_p - a_q
word_chance = empty * a_p * a_q * a_p
count_chance = 3 * word_chance  # PPQ, PQP and QPP
no_question = sum(empty * a_p**n for n in range(500))
### END SOLUTION
